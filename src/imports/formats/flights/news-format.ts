import { formatInstant, MINUTE } from '../../../aviation/instant.js';
import { FlightUpdate } from '../../../flights/feed/flight-update.dto.js';
import { UpdateReader } from '../../../flights/feed/update-reader.js';
import {
  MAX_DELAY_MINUTES,
  MAX_DISTANCE_MILES,
  MAX_DURATION_MINUTES,
  MIN_DELAY_MINUTES,
} from '../../../flights/flight-values.js';
import { ItemError } from '../../../flights/news/incoming-news.js';
import { InputError } from '../../../platform/errors.js';
import { type Column, Header } from '../../tables/header.js';
import { Row } from '../../tables/row.js';
import type { ReadContext, Reader, TableFormat } from '../format.js';
import { RowError } from '../row-error.js';
import { FlightCodes } from './flight-codes.js';
import { findFlightColumns, type FlightColumns, hasAny, looksLikeFlights } from './flight-columns.js';

type NewsColumns = FlightColumns & Record<'knownAt' | 'id', Column>;

const SECOND_FRACTION = /:\d\d:\d\d[.,](\d{1,3})/;

/** A table of flights with a `knownAt` column. Each row is an item of the flight feed, and is read as one. */
export const NEWS_FORMAT: TableFormat = {
  name: 'flight-news',
  kind: 'flights',
  shape: 'table',
  recognises: (header) =>
    header.hasAll('knownAt') && (header.hasAll('id') || looksLikeFlights(findFlightColumns(header))),
  open: (header, context) => new NewsReader(header, context),
};

class NewsReader implements Reader<Row> {
  private readonly columns: NewsColumns;
  private readonly codes: FlightCodes;

  constructor(
    header: Header,
    private readonly context: ReadContext,
  ) {
    this.columns = { ...findFlightColumns(header), knownAt: header.find('knownAt'), id: header.find('id') };
    assertFlightsAreNamed(this.columns);
    this.codes = new FlightCodes(context.directory);
  }

  read(row: Row, line: number): void {
    const { directory, importedAt, output } = this.context;
    const reader = new UpdateReader(this.updateIn(row), directory, importedAt);
    try {
      const item = reader.read();
      item.carrier ||= null;
      output.news(item, line, row.cells);
    } catch (error) {
      throw error instanceof ItemError ? new RowError(`${error.field} ${error.message}`) : error;
    }
    for (const warning of new Set(reader.warnings)) output.warn(warning.slice(1), line);
  }

  private updateIn(row: Row): FlightUpdate {
    const { columns, codes } = this;
    const flag = (column: Column) => (row.optionalText(column) === null ? null : row.flag(column));
    const minutes = (column: Column, min: number, max = MAX_DELAY_MINUTES) => {
      const value = row.numberWithin(column, min, max);
      return value === null ? null : Math.round(value);
    };
    const times = {
      knownAt: timeIn(row, columns.knownAt),
      date: dayIn(row, columns.date),
      scheduledDeparture: timeIn(row, columns.scheduledDeparture),
      // An export of flights marks the arrivals that are our own stand-in, against which no delay may be counted.
      scheduledArrival: row.flag(columns.arrivalEstimated)
        ? undefined
        : timeIn(row, columns.scheduledArrival),
      estimatedDeparture: timeIn(row, columns.estimatedDeparture),
      estimatedArrival: timeIn(row, columns.estimatedArrival),
      actualDeparture: timeIn(row, columns.actualDeparture),
      actualArrival: timeIn(row, columns.actualArrival),
    };
    const tailNumber = codes.tailNumber(row, columns.tailNumber);
    if (tailNumber === undefined)
      throw row.problem(columns.tailNumber, 'is not a registration such as N14228');
    return {
      // On Node 20, an object that starts with a spread is many times slower to make.
      tailNumber,
      ...times,
      ...this.nameIn(row, times),
      scheduledDurationMinutes: minutes(columns.duration, 1, MAX_DURATION_MINUTES),
      distanceMiles: row.numberWithin(columns.distance, 0, MAX_DISTANCE_MILES) || null,
      departureDelayMinutes:
        minutes(columns.departureDelay, MIN_DELAY_MINUTES) ??
        (times.actualDeparture ? null : minutes(columns.clippedDepartureDelay, 0)),
      arrivalDelayMinutes: minutes(columns.arrivalDelay, MIN_DELAY_MINUTES),
      cancelled:
        flag(columns.cancelled) ?? (row.optionalText(columns.cancellationCode) === null ? null : true),
      diverted: flag(columns.diverted),
      weatherDelayMinutes: minutes(columns.weatherDelay, 0),
      nasDelayMinutes: minutes(columns.nasDelay, 0),
      carrierDelayMinutes: minutes(columns.carrierDelay, 0),
      securityDelayMinutes: minutes(columns.securityDelay, 0),
      lateAircraftDelayMinutes: minutes(columns.lateAircraftDelay, 0),
    };
  }

  private nameIn(row: Row, { knownAt, date, scheduledDeparture }: FlightUpdate): FlightUpdate {
    const { columns, codes } = this;
    const airport = (code: Column, btsId: Column) =>
      (row.optionalText(code) ?? row.optionalText(btsId)) === null
        ? undefined
        : codes.airport(row, code, btsId).code;
    const id = row.optionalText(columns.id)?.toUpperCase();
    const carrier = codes.carrier(row, columns.carrier);
    const name = {
      flightNumber: codes.flightNumber(row, columns.flightNumber, carrier),
      origin: airport(columns.origin, columns.originId),
      destination: airport(columns.destination, columns.destinationId),
    };
    if (id !== undefined) return { id, carrier: carrier ?? undefined, ...name };
    // An export of news also holds rows of history, and those may lack a carrier.
    if (carrier === null && (knownAt ?? date) !== undefined)
      throw new RowError('carrier is needed without id');
    if (name.origin === undefined) throw new RowError('origin is needed without id');
    if (date === undefined && (name.destination === undefined || scheduledDeparture === undefined))
      throw new RowError('destination and scheduledDeparture are needed without id or date');
    return { carrier: carrier ?? '', ...name };
  }
}

function assertFlightsAreNamed(columns: NewsColumns): void {
  const { id, carrier, flightNumber, date, origin, originId, destination, destinationId } = columns;
  const byDate = hasAny(date) && hasAny(flightNumber);
  const bySchedule = hasAny(destination, destinationId) && hasAny(columns.scheduledDeparture);
  if (hasAny(id) || (hasAny(carrier) && hasAny(origin, originId) && (byDate || bySchedule))) return;
  throw new InputError(
    'With its knownAt column the file is news, but its columns name no flight. It needs id; or carrier, ' +
      'flightNumber, date and origin; or carrier, origin, destination and scheduledDeparture.',
  );
}

/** The cell as the feed writes a time: in UTC if it names an offset, and otherwise local. */
function timeIn(row: Row, column: Column): string | undefined {
  const time = row.dateTime(column);
  if (!time) return undefined;
  if (!time.hasTime) throw row.problem(column, 'has no time of day');
  // Fractions of a second decide which of two items is the later.
  const milliseconds = Number((SECOND_FRACTION.exec(row.text(column))?.[1] ?? '').padEnd(3, '0'));
  const text = new Date(time.wall + milliseconds - (time.offsetMinutes ?? 0) * MINUTE).toISOString();
  return time.offsetMinutes === null ? text.slice(0, -1) : text;
}

function dayIn(row: Row, column: Column): string | undefined {
  const time = row.dateTime(column);
  return time ? formatInstant(time.wall).slice(0, 10) : undefined;
}
