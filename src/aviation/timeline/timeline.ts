import { getOrCreate } from '../../common/maps.js';
import { nextSerial } from '../../common/serial.js';
import type { Airport } from '../airports/airport.js';
import { DAY, HOUR, type Instant, MINUTE, type Period } from '../instant.js';
import { holdsWeather } from '../reports/measures.js';
import type { Forecast, Observation } from '../reports/report.js';
import { FlightIndex } from './flight-index.js';
import { TimeSeries } from './time-series.js';

/** Further ahead than this, a flight is scored from its schedule alone. */
export const LIVE_HORIZON = DAY;
export const MAX_WEATHER_DEPTH_HOURS = 12;
const LONGEST_FORECAST = 30 * HOUR;
const LONGEST_NETWORK_WINDOW = DAY;
const LONGEST_FLIGHT = DAY;

export interface TimelineSpan {
  /** By scheduled departure. */
  flights: Period;
  observations: Period;
  /** By issue time. */
  forecasts: Period;
}

/** The reports of a period at some stations, or without `stations` at all of them. */
export interface ReportSlice extends Period {
  stations?: readonly string[];
}

/** What a timeline must hold so that any `asOf` in the period gets the same features as from all history. */
export function spanFor({ from, to }: Period): TimelineSpan {
  return {
    flights: {
      from: from - LONGEST_NETWORK_WINDOW - LONGEST_FLIGHT,
      to: to + LIVE_HORIZON,
    },
    // Training with `timing: hindsight` reads observations up to the scheduled arrival.
    observations: { from: from - MAX_WEATHER_DEPTH_HOURS * HOUR, to: to + LONGEST_FLIGHT },
    forecasts: { from: from - LONGEST_FORECAST, to },
  };
}

/** Flights and weather over some days, indexed by when each fact became known. */
export class Timeline {
  readonly flights = new FlightIndex();
  private readonly observations = new Map<string, TimeSeries<Observation>>();
  private readonly forecasts = new Map<string, TimeSeries<Forecast>>();
  /** Changes with every observation that is put, so that cached weather features expire. */
  observationsSerial = nextSerial();
  /**
   * Whether every observation falls on a whole minute, as in METAR. If so, all queries within one minute see the same
   * reports at the same age, and can share cached weather features.
   */
  isObservedOnMinutes = true;

  putObservation(observation: Observation): void {
    // An archive's empty row would hide the report before it.
    if (!holdsWeather(observation)) return;
    this.observationsSerial = nextSerial();
    this.isObservedOnMinutes &&= observation.observedAt % MINUTE === 0;
    getOrCreate(this.observations, observation.station, () => new TimeSeries<Observation>()).put(
      observation.observedAt,
      observation,
    );
  }

  putForecast(forecast: Forecast): void {
    getOrCreate(this.forecasts, forecast.station, () => new TimeSeries<Forecast>()).put(
      forecast.issuedAt,
      forecast,
    );
  }

  /** Makes these the only observations of the slice, so that one that was deleted goes. */
  replaceObservations(slice: ReportSlice, observations: readonly Observation[]): void {
    removeSlice(this.observations, slice);
    this.observationsSerial = nextSerial();
    for (const observation of observations) this.putObservation(observation);
  }

  replaceForecasts(slice: ReportSlice, forecasts: readonly Forecast[]): void {
    removeSlice(this.forecasts, slice);
    for (const forecast of forecasts) this.putForecast(forecast);
  }

  /**
   * Reports in (`after`, `upTo`], oldest first, from the first of the airport's stations that has any. To save copying,
   * those up to `neededAfter` are left out, except that the newest report is always included.
   */
  observationsAt(airport: Airport, after: Instant, upTo: Instant, neededAfter = after): Observation[] {
    return firstFound(this.observations, airport, after, upTo, neededAfter);
  }

  /** The newest forecast issued up to `issuedBy`, unless it is too old to be in force at `asOf`. */
  forecastAt(airport: Airport, asOf: Instant, issuedBy = asOf): Forecast | undefined {
    return firstFound(this.forecasts, airport, asOf - LONGEST_FORECAST, issuedBy, issuedBy).at(-1);
  }
}

function removeSlice<Report>(
  series: Map<string, TimeSeries<Report>>,
  { from, to, stations }: ReportSlice,
): void {
  for (const station of stations ?? series.keys()) series.get(station)?.remove(from, to);
}

function firstFound<Report>(
  series: Map<string, TimeSeries<Report>>,
  airport: Airport,
  after: Instant,
  upTo: Instant,
  neededAfter: Instant,
): Report[] {
  for (const station of airport.stations) {
    const reports = series.get(station)?.latest(after, upTo, neededAfter);
    if (reports?.length) return reports;
  }
  return [];
}
