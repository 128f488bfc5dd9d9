import { getOrCreate } from '../../common/maps.js';
import type { Airport } from '../airports/airport.js';
import { carrierSpellings, standardCarrier } from '../flights/carriers.js';
import { DAY, MINUTE } from '../instant.js';
import { minuteOfDay, wallClock } from './calendar.js';
import type { PlannedFlight } from './query.js';
import { ANYWHERE, Turnarounds } from './turnarounds.js';

const UNKNOWN_TURN_MINUTES = 40;

export interface StoredScheduleProfile {
  carriers: string[];
  /** Mean departures and arrivals in each local hour, by airport. */
  hourlyTraffic: Record<string, number[]>;
  /** Mean scheduled minutes, by origin and destination. */
  routeMinutes: Record<string, Record<string, number>>;
  /** The length of a quick turnaround, by carrier and airport. */
  turnMinutes: Record<string, Record<string, number>>;
}

/** What is usual in the schedules that a model was trained on. No outcome goes into it. */
export class ScheduleProfile {
  private readonly carriers: Map<string | null, number>;
  private readonly hourlyTraffic: Map<string, number[]>;
  private readonly routeMinutes: Map<string, Map<string, number>>;
  private readonly turnMinutes: Map<string | null, Map<string, number>>;

  constructor(readonly stored: StoredScheduleProfile) {
    this.carriers = new Map(stored.carriers.map((carrier, index) => [carrier, index]));
    this.hourlyTraffic = new Map(Object.entries(stored.hourlyTraffic));
    this.routeMinutes = toMaps(stored.routeMinutes);
    this.turnMinutes = toMaps(stored.turnMinutes);
  }

  /** The code under which the model knows a carrier. Models of version 0.1 may have learnt ICAO codes. */
  spellingOf(carrier: string | null): string | null {
    if (carrier === null || this.carriers.has(carrier)) return carrier;
    return carrierSpellings(carrier).find((code) => this.carriers.has(code)) ?? standardCarrier(carrier);
  }

  knowsCarrier(carrier: string): boolean {
    return this.carriers.has(this.spellingOf(carrier));
  }

  /** A small number for a carrier that was seen in training, for use in cache keys. */
  carrierIndex(carrier: string | null): number | undefined {
    return this.carriers.get(carrier);
  }

  knowsAirport(airport: Airport): boolean {
    return this.hourlyTraffic.has(airport.code);
  }

  usualTraffic(airport: Airport, hour: number): number | null {
    return this.hourlyTraffic.get(airport.code)?.[Math.floor(hour)] ?? null;
  }

  usualDurationMinutes(origin: Airport, destination: Airport): number | null {
    return this.routeMinutes.get(origin.code)?.get(destination.code) ?? null;
  }

  usualTurnMinutes(carrier: string | null, airport: string): number {
    const byAirport = this.turnMinutes.get(carrier) ?? this.turnMinutes.get(this.spellingOf(carrier));
    return byAirport?.get(airport) ?? byAirport?.get(ANYWHERE) ?? UNKNOWN_TURN_MINUTES;
  }
}

/** Fits a `ScheduleProfile`. Add the flights before the hold-out, in order of departure and before any balancing. */
export class ScheduleProfiler {
  private readonly carriers = new Set<string>();
  private readonly days = new Set<number>();
  private readonly movements = new Map<string, number[]>();
  private readonly routes = new Map<string, Map<string, { flights: number; minutes: number }>>();
  private readonly turnarounds = new Turnarounds();

  add(flight: PlannedFlight): void {
    const { origin, destination, scheduledDeparture, scheduledArrival } = flight;
    const carrier = standardCarrier(flight.carrier);
    this.turnarounds.add(carrier === flight.carrier ? flight : { ...flight, carrier });
    if (carrier !== null) this.carriers.add(carrier);
    this.days.add(Math.floor(scheduledDeparture / DAY));
    this.count(origin, scheduledDeparture);
    this.count(destination, scheduledArrival);
    const routes = getOrCreate(
      this.routes,
      origin.code,
      () => new Map<string, { flights: number; minutes: number }>(),
    );
    const route = getOrCreate(routes, destination.code, () => ({ flights: 0, minutes: 0 }));
    route.flights++;
    route.minutes += (scheduledArrival - scheduledDeparture) / MINUTE;
  }

  finish(): ScheduleProfile {
    const perDay = (count: number) => Math.round((100 * count) / this.days.size) / 100;
    return new ScheduleProfile({
      carriers: [...this.carriers].sort(),
      hourlyTraffic: toRecord(this.movements, (counts) => counts.map(perDay)),
      routeMinutes: toRecord(this.routes, (routes) =>
        toRecord(routes, ({ flights, minutes }) => Math.round(minutes / flights)),
      ),
      turnMinutes: this.turnarounds.finish(),
    });
  }

  private count(airport: Airport, instant: number): void {
    const counts = getOrCreate(this.movements, airport.code, () => new Array<number>(24).fill(0));
    counts[Math.floor(minuteOfDay(wallClock(airport, instant)) / 60)]!++;
  }
}

function toRecord<From, To>(map: Map<string, From>, convert: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...map].map(([key, value]) => [key, convert(value)]));
}

function toMaps(records: Record<string, Record<string, number>>): Map<string, Map<string, number>> {
  return new Map(Object.entries(records).map(([key, inner]) => [key, new Map(Object.entries(inner))]));
}
