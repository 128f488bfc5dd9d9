import type { Airport } from '../../../aviation/airports/airport.js';
import { hasAssumedZone } from '../../../aviation/airports/bts-airports.js';
import { isBtsId } from '../../../aviation/airports/reference.js';
import type { FlightRecord } from '../../../aviation/flight.js';
import { HOUR, type Instant, MINUTE } from '../../../aviation/instant.js';
import {
  MAX_DELAY_MINUTES,
  MAX_DISTANCE_MILES,
  MIN_DELAY_MINUTES,
  roughDurationMinutes,
} from '../../../flights/flight-values.js';
import { ABSENT, type Column, type Header } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import type { Output, ReadContext, Reader, TableFormat } from '../format.js';
import { RowError } from '../row-error.js';
import { FlightCodes } from './flight-codes.js';
import {
  assertRequiredColumns,
  findFlightColumns,
  type FlightColumns,
  hasAny,
  looksLikeFlights,
} from './flight-columns.js';
import { FlightTimes } from './flight-times.js';

const WARNINGS = {
  noArrivalDelay:
    'The file has no arrival delay, so its flights are stored as schedules and cannot be trained on. ' +
    'On the BTS download page, tick ArrDelay (ARR_DELAY).',
  emptyArrivalDelay:
    'No flight of the file has an arrival delay, so they are stored as schedules and cannot be trained on.',
  noCarrier:
    'The file has no carrier, so it is stored as unknown, and flights that share a route and a time count as one. ' +
    'On the BTS download page, tick Reporting_Airline (OP_UNIQUE_CARRIER).',
  assumedZone:
    'Only fixed UTC offsets are known for some airports, so US daylight saving was assumed, which is wrong for ' +
    'Arizona. Import the BTS table T_MASTER_CORD to correct them',
  carrierId:
    'Carriers are stored under their BTS id. Import the BTS table L_AIRLINE_ID to give them their codes',
  skippedTime: 'A departure in the hour that daylight saving skips was moved an hour on',
  repeatedTime: 'A departure in the hour that daylight saving repeats was taken for the first of the two',
  badDuration: 'A scheduled duration of 0 or less was ignored',
  estimatedArrival:
    "With no scheduled duration or arrival, the route's usual duration was taken, or one by distance",
  badTail: 'Text that is no tail number was stored as unknown',
};

/** Every layout of flights. They differ only in their column names and in which columns they have. */
export const FLIGHT_FORMAT: TableFormat = {
  name: 'flights',
  kind: 'flights',
  shape: 'table',
  recognises: (header) => looksLikeFlights(findFlightColumns(header)),
  open: (header, context) => new FlightReader(header, context),
};

interface Schedule {
  departure: Instant;
  minutes: number | null;
  warnings?: string[];
}

class FlightReader implements Reader<Row> {
  private readonly columns: FlightColumns;
  private readonly codes: FlightCodes;
  private readonly times: FlightTimes;
  private readonly output: Output;
  /** BTS leaves a cause empty when it is 0. Under our own column names, empty is unknown. */
  private readonly emptyCause: 0 | null;
  private readonly hasEstimates: boolean;
  private hasFlights = false;
  private hasArrivals = false;

  constructor(header: Header, { directory, output }: ReadContext) {
    const columns = findFlightColumns(header);
    assertRequiredColumns(columns, header);
    if (!hasAny(columns.arrivalDelay, columns.actualArrival)) output.warn(WARNINGS.noArrivalDelay);
    if (!hasAny(columns.carrier)) output.warn(WARNINGS.noCarrier);
    this.columns = columns;
    this.codes = new FlightCodes(directory);
    this.times = new FlightTimes(columns);
    this.output = output;
    this.hasEstimates = hasAny(columns.estimatedDeparture, columns.estimatedArrival);
    this.emptyCause = hasAny(header.find('weatherDelayMinutes', 'nasDelayMinutes')) ? null : 0;
  }

  read(row: Row, line: number): void {
    const { columns, codes, output } = this;
    const origin = codes.airport(row, columns.origin, columns.originId);
    const destination = codes.airport(row, columns.destination, columns.destinationId);
    if (origin.code === destination.code)
      throw new RowError(`Origin and destination are both ${origin.code}`);
    const { departure, minutes, warnings } = this.schedule(row, origin, destination);
    const distanceMiles = row.numberWithin(columns.distance, 0, MAX_DISTANCE_MILES) || null;
    const tailNumber = codes.tailNumber(row, columns.tailNumber);
    const carrier = codes.carrier(row, columns.carrier);
    const flight: FlightRecord = {
      carrier,
      flightNumber: codes.flightNumber(row, columns.flightNumber, carrier),
      origin: origin.code,
      destination: destination.code,
      scheduledDeparture: departure,
      scheduledArrival:
        departure + (minutes ?? roughDurationMinutes(origin, destination, distanceMiles)) * MINUTE,
      tailNumber: tailNumber ?? null,
      distanceMiles,
      departureDelayMinutes: this.delay(row, columns.departureDelay),
      arrivalDelayMinutes: this.delay(row, columns.arrivalDelay),
      cancelled:
        columns.cancelled === ABSENT
          ? row.optionalText(columns.cancellationCode) !== null
          : row.flag(columns.cancelled),
      diverted: row.flag(columns.diverted),
      weatherDelayMinutes: this.cause(row, columns.weatherDelay),
      nasDelayMinutes: this.cause(row, columns.nasDelay),
      carrierDelayMinutes: this.cause(row, columns.carrierDelay),
      securityDelayMinutes: this.cause(row, columns.securityDelay),
      lateAircraftDelayMinutes: this.cause(row, columns.lateAircraftDelay),
      arrivalEstimated: minutes === null || row.flag(columns.arrivalEstimated),
      actualArrival: null,
    };
    this.addActualTimes(flight, row, origin, destination);
    if (this.hasEstimates) this.addEstimates(flight, row, origin, destination);

    if (warnings) for (const warning of warnings) output.warn(warning, line);
    if (hasAssumedZone(origin)) output.warn(WARNINGS.assumedZone, line);
    if (flight.carrier?.length === 5 && isBtsId(flight.carrier)) output.warn(WARNINGS.carrierId, line);
    if (tailNumber === undefined) output.warn(WARNINGS.badTail, line);
    output.flight(flight, line);
    this.hasFlights = true;
    this.hasArrivals ||= flight.arrivalDelayMinutes !== null || flight.actualArrival !== null;
  }

  /** A file without the column has had its warning already. */
  end(): void {
    const hasColumn = hasAny(this.columns.arrivalDelay, this.columns.actualArrival);
    if (hasColumn && this.hasFlights && !this.hasArrivals) this.output.warn(WARNINGS.emptyArrivalDelay);
  }

  private schedule(row: Row, origin: Airport, destination: Airport): Schedule {
    const { times } = this;
    const { instant, kind } = times.departure(row, origin);
    const stated = times.statedDuration(row);
    if (stated !== null && kind === 'exact') return { departure: instant, minutes: stated };

    const byArrival = times.durationByArrival(row, instant, destination);
    const isSecond = kind === 'ambiguous' && stated !== null && byArrival === stated + 60;
    const minutes = stated ?? byArrival;
    const warnings: string[] = [];
    if (kind === 'nonexistent') warnings.push(WARNINGS.skippedTime);
    if (kind === 'ambiguous' && !isSecond && (stated === null || byArrival !== stated))
      warnings.push(WARNINGS.repeatedTime);
    if (stated === null && row.number(this.columns.duration) !== null) warnings.push(WARNINGS.badDuration);
    if (minutes === null) warnings.push(WARNINGS.estimatedArrival);
    return { departure: isSecond ? instant + HOUR : instant, minutes, warnings };
  }

  /** Works out the delays that the row does not state. */
  private addActualTimes(flight: FlightRecord, row: Row, origin: Airport, destination: Airport): void {
    const { columns, times } = this;
    if (flight.arrivalDelayMinutes === null) {
      flight.actualArrival =
        times.wholeTime(row, columns.actualArrival, destination.timeZone)?.instant ?? null;
      flight.arrivalDelayMinutes = plausible(arrivalDelayOf(flight), row, columns.actualArrival);
    }
    if (flight.departureDelayMinutes === null) {
      const clipped = this.delay(row, columns.clippedDepartureDelay);
      const byTime = times.delayBy(
        row,
        columns.actualDeparture,
        flight.scheduledDeparture,
        origin,
        clipped ?? flight.arrivalDelayMinutes,
      );
      flight.departureDelayMinutes = plausible(byTime, row, columns.actualDeparture) ?? clipped;
    }
  }

  private addEstimates(flight: FlightRecord, row: Row, origin: Airport, destination: Airport): void {
    const estimate = (column: Column, scheduled: Instant, airport: Airport) => {
      const minutes = plausible(this.times.delayBy(row, column, scheduled, airport, null), row, column);
      return minutes === null ? undefined : scheduled + minutes * MINUTE;
    };
    flight.estimatedDeparture = estimate(this.columns.estimatedDeparture, flight.scheduledDeparture, origin);
    flight.estimatedArrival = estimate(this.columns.estimatedArrival, flight.scheduledArrival, destination);
  }

  private cause(row: Row, column: Column): number | null {
    return column === ABSENT ? null : (this.delay(row, column) ?? this.emptyCause);
  }

  private delay(row: Row, column: Column): number | null {
    const minutes = row.numberWithin(column, MIN_DELAY_MINUTES, MAX_DELAY_MINUTES);
    return minutes === null ? null : Math.round(minutes);
  }
}

function plausible(delayMinutes: number | null, row: Row, column: Column): number | null {
  if (delayMinutes === null || (delayMinutes >= MIN_DELAY_MINUTES && delayMinutes <= MAX_DELAY_MINUTES))
    return delayMinutes;
  throw row.problem(column, 'is too far from the scheduled time');
}

/** A delay against an estimated arrival would be a made-up label, so it stays unknown. */
function arrivalDelayOf({ actualArrival, scheduledArrival, arrivalEstimated }: FlightRecord): number | null {
  return actualArrival == null || arrivalEstimated
    ? null
    : Math.round((actualArrival - scheduledArrival) / MINUTE);
}
