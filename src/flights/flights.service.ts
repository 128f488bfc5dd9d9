import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import type { Airport } from '../aviation/airports/airport.js';
import type { End } from '../aviation/features/query.js';
import type { FlightRecord } from '../aviation/flight.js';
import { standardDesignator } from '../aviation/flights/carriers.js';
import { historyAt, stateAt } from '../aviation/flights/flight-state.js';
import { idOf, isDate, keyOfId } from '../aviation/flights/identity.js';
import type { Instant } from '../aviation/instant.js';
import { parseDateTime } from '../aviation/time/date-time.js';
import { groupBy } from '../common/maps.js';
import { Clock } from '../platform/clock.js';
import { BULK_WRITE } from '../platform/database/bulk/bulk-table.repository.js';
import { Database } from '../platform/database/database.js';
import { InputError, NotFoundError } from '../platform/errors.js';
import { type Page, pageOf, PageQuery, pageWithin } from '../platform/http/paging.dto.js';
import { periodOf } from '../platform/http/period.js';
import { AsOfQuery, FlightFilterQuery } from './flight-filter.dto.js';
import { FlightRemovalService } from './flight-removal.service.js';
import { FlightWriterService } from './flight-writer.service.js';
import { type FlightFilter, FlightRepository } from './flight.repository.js';
import { FlightNewsItem, newsItemOf } from './news/flight-news.dto.js';
import { FlightNewsRepository } from './news/flight-news.repository.js';
import { StoredFlight, storedFlightOf } from './stored-flight.dto.js';

/** Reads stored flights and their news back, and deletes one. */
@Injectable()
export class FlightsService {
  constructor(
    private readonly database: Database,
    private readonly flights: FlightRepository,
    private readonly news: FlightNewsRepository,
    private readonly writer: FlightWriterService,
    private readonly removal: FlightRemovalService,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  async list(query: FlightFilterQuery): Promise<Page<StoredFlight>> {
    const { date } = query;
    if (date !== undefined && !isDate(date))
      throw new InputError('date must be a day such as 2013-12-05', 'date');
    const origin = this.airport(query, 'origin');
    const carrier = query.carrier && this.directory.current.carrier(query.carrier);
    const asOf = asOfIn(query, origin);
    const filter = {
      ...periodOf(query),
      origin: origin?.code,
      destination: this.airport(query, 'destination')?.code,
      ...standardDesignator({ carrier, flightNumber: query.flightNumber }),
      knownBy: asOf,
    };
    const [rows, total] = await (date === undefined
      ? this.flights.page(filter, query)
      : this.pageOfDate(filter, date, query));
    return pageOf([await this.describe(rows, asOf), total], query);
  }

  async get(id: string, query: AsOfQuery): Promise<StoredFlight> {
    const row = await this.find(id);
    const [flight] = await this.describe([row], asOfIn(query, this.directory.current.find(row.origin)));
    if (!flight) throw new NotFoundError(`Flight ${id} was not known yet at asOf`, 'asOf');
    return flight;
  }

  /** In the order in which it became known. A row of history counts as one item. */
  async newsOf(id: string, query: PageQuery): Promise<Page<FlightNewsItem>> {
    const row = await this.find(id);
    const news = row.id ? await this.news.ofFlights([id]) : [(await this.writer.withStandIns([row]))[0]![1]];
    news.sort((a, b) => (a.knownAt ?? a.receivedAt) - (b.knownAt ?? b.receivedAt));
    return pageWithin(news.map(newsItemOf), query);
  }

  async delete(id: string): Promise<void> {
    const found = await this.database.transaction(
      (transaction) => this.removal.delete(id, transaction),
      BULK_WRITE,
    );
    if (!found) throw noSuchFlight(id);
  }

  private async find(id: string): Promise<FlightRecord> {
    const key = keyOfId(id);
    const row = key && (await this.flights.find(id, key));
    if (!row) throw noSuchFlight(id);
    return row;
  }

  /** Postgres does not know the airports' time zones, so the rows of every zone's day are read and sifted here. */
  private async pageOfDate(
    filter: FlightFilter,
    date: string,
    { limit, offset }: PageQuery,
  ): Promise<[FlightRecord[], number]> {
    const rows = (await this.flights.aroundDate(filter, date)).filter(
      (row) => this.writer.dateOf(row) === date,
    );
    return [rows.slice(offset, offset + limit), rows.length];
  }

  private async describe(rows: FlightRecord[], asOf: Instant | undefined): Promise<StoredFlight[]> {
    const ids = asOf === undefined ? [] : rows.flatMap(({ id }) => id ?? []);
    const news = groupBy(ids.length > 0 ? await this.news.ofFlights(ids) : [], ({ flightId }) => flightId);
    const knownThen = (row: FlightRecord, time: Instant) =>
      row.id ? stateAt(row, news.get(row.id) ?? [], time) : historyAt(row, time, this.clock.now());
    return rows.flatMap((row) => {
      const state = asOf === undefined ? row : knownThen(row, asOf);
      return state ? storedFlightOf(state, idOf(row), this.writer.dateOf(row)) : [];
    });
  }

  private airport(query: FlightFilterQuery, field: End): Airport | undefined {
    const text = query[field];
    if (text === undefined) return undefined;
    const airport = this.directory.current.find(text);
    if (!airport) throw new InputError(`${field} "${text}" is not a known airport`, field);
    return airport;
  }
}

const noSuchFlight = (id: string) => new NotFoundError(`There is no flight ${id}`, 'id');

function asOfIn({ asOf }: AsOfQuery, origin: Airport | undefined): Instant | undefined {
  if (asOf === undefined) return undefined;
  // A plus sign that was not escaped in the address has become a space.
  const parsed = parseDateTime(
    asOf.replace(/(:\d\d(?:\.\d+)?) (\d\d(?::?\d\d)?)$/, '$1+$2'),
    origin?.timeZone ?? 'UTC',
  );
  if ('problem' in parsed) throw new InputError(`asOf ${parsed.problem}`, 'asOf');
  return parsed.instant;
}
