import { Injectable } from '@nestjs/common';
import pg from 'pg';
import { isBtsId } from '../aviation/airports/reference.js';
import type { FlightRecord } from '../aviation/flight.js';
import { carrierSpellings } from '../aviation/flights/carriers.js';
import { type FlightKey, idOf, MAX_RETIME_DAYS, periodOfDate } from '../aviation/flights/identity.js';
import { DAY, formatInstant, type Instant, type Period } from '../aviation/instant.js';
import { groupBy } from '../common/maps.js';
import { copyOut } from '../platform/database/bulk/bulk-table.js';
import { BulkTableRepository } from '../platform/database/bulk/bulk-table.repository.js';
import { ALL_TIME, among, instantLiteral, landedBy, within } from '../platform/database/bulk/conditions.js';
import { Repository } from '../platform/database/repository.js';
import { FLIGHTS } from './flights.table.js';

export interface FlightSummary {
  count: number;
  /** Null without flights, as is `lastDeparture`. */
  firstDeparture: Instant | null;
  lastDeparture: Instant | null;
  /** Neither cancelled nor diverted, and with an arrival delay. */
  withOutcome: number;
  /** With weather and NAS delays, be they 0. */
  withCauses: number;
  withTailNumber: number;
  withDepartureDelay: number;
}

export interface FlightFilter extends Period {
  origin?: string;
  destination?: string;
  carrier?: string;
  flightNumber?: string;
  /** Leaves out the flights whose schedule became known after this. */
  knownBy?: Instant;
}

/** The flights with a number that leave an airport in a period. */
export interface FlightLookup extends Period {
  origin: string;
  flightNumber: string;
}

/** The condition of the index `flights_other_spelling`. */
const OTHER_SPELLING =
  "import_id IS NULL AND id IS NULL AND (length(carrier) = 3 OR flight_number ~ '^.?[A-Z]+[0-9]')";

@Injectable()
export class FlightRepository extends Repository {
  constructor(private readonly store: BulkTableRepository) {
    super();
  }

  /** Batches in a stable total order that starts with the scheduled departure. */
  stream(period: Period, origins?: readonly string[]): AsyncGenerator<FlightRecord[]> {
    return this.store.in(this.transaction).stream(FLIGHTS, period, origins);
  }

  /** Stores the rows, or none of them if a key is taken. */
  insertIfAllNew(flights: readonly FlightRecord[]): Promise<boolean> {
    return this.store.in(this.transaction).insertIfAllNew(FLIGHTS, flights);
  }

  /** Deletes some rows and stores others, since a retime changes a row's key. If a key is taken, nothing changes. */
  replace(old: readonly FlightRecord[], flights: readonly FlightRecord[]): Promise<boolean> {
    return this.atomically(async (transaction) => {
      if (flights.length === 0) return true;
      const { manager } = transaction;
      await manager.query('SAVEPOINT replacing');
      if (old.length > 0)
        await manager.query(deletionOf(old), [JSON.stringify(old.map((flight) => FLIGHTS.keyOf(flight)))]);
      const isStored = await this.in(transaction).insertIfAllNew(flights);
      await manager.query(`${isStored ? '' : 'ROLLBACK TO replacing;'} RELEASE replacing`);
      return isStored;
    });
  }

  /** Whether a row from version 0.1 in the period names its flight in a way that the primary key would not match. */
  async hasOtherSpellings(period: Period): Promise<boolean> {
    const sql = `SELECT FROM flights WHERE ${within('scheduled_departure', period)} AND ${OTHER_SPELLING}
      ORDER BY scheduled_departure LIMIT 1`;
    return (await this.manager.query<unknown[]>(sql)).length > 0;
  }

  /** The rows without news that fit any of the lookups, under any spelling. They stay locked until the commit. */
  async lockWithoutNews(lookups: readonly FlightLookup[]): Promise<FlightRecord[]> {
    const wanted = [...groupBy(lookups, ({ from, to, origin }) => `${from} ${to} ${origin}`).values()].map(
      (group) => {
        const { from, to, origin } = group[0]!;
        const numbers = [...new Set(group.map(({ flightNumber }) => flightNumber))];
        return { since: formatInstant(from), until: formatInstant(to), airport: origin, numbers };
      },
    );
    const sql = `SELECT found.* FROM json_to_recordset(${pg.escapeLiteral(JSON.stringify(wanted))})
        AS wanted (since timestamptz, until timestamptz, airport text, numbers text[]), LATERAL (
      SELECT ${FLIGHTS.columns.join()} FROM flights
      WHERE scheduled_departure >= since AND scheduled_departure < until AND origin = airport AND id IS NULL
        AND (flight_number = ANY(numbers) OR flight_number ~ '[A-Z][0-9]') FOR UPDATE) found`;
    const rows = await this.atomically(async (transaction) => {
      // The planner expects far more rows than these lookups give, and would spend longer compiling than running.
      await transaction.manager.query('SET LOCAL jit = off');
      return copyOut(await transaction.client(), FLIGHTS, sql);
    });
    return [...new Map(rows.map((row) => [idOf(row), row])).values()];
  }

  /** `key` is that of the id. */
  async find(id: string, key: FlightKey): Promise<FlightRecord | undefined> {
    const reach = 2 * (MAX_RETIME_DAYS + 2) * DAY;
    const near = within('scheduled_departure', {
      from: key.scheduledDeparture - reach,
      to: key.scheduledDeparture + reach,
    });
    const [row] = await this.select(`(${near} AND ${among('id', [id])}) OR (${withoutNewsAt(key)})`);
    return row;
  }

  /** Those that may have this date: flights with news that have it, and others that leave on it in some time zone. */
  aroundDate(filter: FlightFilter, date: string): Promise<FlightRecord[]> {
    const day = periodOfDate(date);
    const reach = (MAX_RETIME_DAYS + 1) * DAY;
    const near = within('scheduled_departure', { from: day.from - reach, to: day.to + reach });
    const ofDate = `(${among('date', [date])} OR (id IS NULL AND ${within('scheduled_departure', day)}))`;
    return this.select(`${conditionOf(filter)} AND ${near} AND ${ofDate}`);
  }

  deleteOfImport(importId: number): Promise<number> {
    return this.store.in(this.transaction).delete(FLIGHTS, `import_id = ${importId}`);
  }

  deleteWithoutNews(key: FlightKey): Promise<number> {
    return this.store.in(this.transaction).delete(FLIGHTS, withoutNewsAt(key));
  }

  /** The flights are scheduled to leave in the period. */
  deleteWithNews(ids: readonly string[], period: Period): Promise<number> {
    return this.store
      .in(this.transaction)
      .delete(FLIGHTS, `${within('scheduled_departure', period)} AND ${among('id', ids)}`);
  }

  /** Deletes and hands over the flights that are scheduled to leave in the period. */
  takeWithin(period: Period): AsyncGenerator<FlightRecord[]> {
    return this.store.in(this.transaction).take(FLIGHTS, within('scheduled_departure', period));
  }

  async summary(period = ALL_TIME): Promise<FlightSummary> {
    const [summary] = await this.manager.query<[FlightSummary]>(`
      SELECT count(*) AS count,
        (extract(epoch FROM min(scheduled_departure)) * 1000)::bigint AS "firstDeparture",
        (extract(epoch FROM max(scheduled_departure)) * 1000)::bigint AS "lastDeparture",
        count(arrival_delay_minutes) FILTER (WHERE NOT cancelled AND NOT diverted) AS "withOutcome",
        count(weather_delay_minutes + nas_delay_minutes) AS "withCauses",
        count(tail_number) AS "withTailNumber",
        count(departure_delay_minutes) AS "withDepartureDelay"
      FROM flights WHERE ${within('scheduled_departure', period)}`);
    return summary;
  }

  /** The part of a period in which flights depart. Unlike `summary`, it reads only the ends of the index. */
  async occupied(period: Period): Promise<Period | undefined> {
    const [{ first, last }] = await this.manager.query<[{ first: Date | null; last: Date | null }]>(`
      SELECT min(scheduled_departure) AS first, max(scheduled_departure) AS last
      FROM flights WHERE ${within('scheduled_departure', period)}`);
    return first && last ? { from: first.getTime(), to: last.getTime() + 1 } : undefined;
  }

  /** The departure of the last flight that has landed by `now`. Schedules may reach far past it. */
  async lastFlown(now: Instant, period = ALL_TIME): Promise<Instant | undefined> {
    const [row] = await this.manager.query<{ departure: Date }[]>(
      `SELECT scheduled_departure AS departure FROM flights
       WHERE ${within('scheduled_departure', period)} AND ${landedBy(now)}
       ORDER BY scheduled_departure DESC LIMIT 1`,
    );
    return row?.departure.getTime();
  }

  /** The airports at either end of the latest flights before `until`, however long ago those were. Busiest first. */
  async recentAirports(flightCount = 200_000, until = Infinity): Promise<string[]> {
    const rows = await this.manager.query<{ airport: string }[]>(
      `SELECT unnest(ARRAY[origin, destination]) AS airport
       FROM (SELECT origin, destination FROM flights WHERE scheduled_departure < ${instantLiteral(until)}
             ORDER BY scheduled_departure DESC LIMIT $1) recent
       GROUP BY 1 ORDER BY count(*) DESC, 1`,
      [flightCount],
    );
    return rows.map(({ airport }) => airport);
  }

  /** The airports at either end of the flights that depart in the period. */
  async airportsWithin(period: Period): Promise<string[]> {
    const rows = await this.manager.query<{ airport: string }[]>(`
      SELECT DISTINCT unnest(ARRAY[origin, destination]) AS airport
      FROM flights WHERE ${within('scheduled_departure', period)} ORDER BY 1`);
    return rows.map(({ airport }) => airport);
  }

  async page(
    filter: FlightFilter,
    paging: { limit: number; offset: number },
  ): Promise<[FlightRecord[], number]> {
    const condition = conditionOf(filter);
    const [{ count }] = await this.manager.query<[{ count: number }]>(
      `SELECT count(*) FROM flights WHERE ${condition}`,
    );
    return [await this.store.in(this.transaction).select(FLIGHTS, condition, paging), count];
  }

  /**
   * Median scheduled minutes of routes such as `EWR-IAH`, among the `flightCount` flights on each side of
   * `around`. A route that none of them flies is left out.
   */
  async usualDurations(
    routes: readonly string[],
    { around, flightCount }: { around: Instant; flightCount: number },
  ): Promise<Map<string, number>> {
    const side = (comparison: string, direction: string) => `(
      SELECT origin || '-' || destination AS route, scheduled_arrival - scheduled_departure AS duration, arrival_estimated
      FROM flights WHERE scheduled_departure ${comparison} ${instantLiteral(around)}
      ORDER BY scheduled_departure ${direction} LIMIT $2)`;
    const rows = await this.manager.query<{ route: string; minutes: number }[]>(
      `SELECT route, (extract(epoch FROM percentile_disc(0.5) WITHIN GROUP (ORDER BY duration)) / 60)::integer AS minutes
       FROM (${side('<', 'DESC')} UNION ALL ${side('>=', 'ASC')}) nearby
       WHERE route = ANY($1) AND NOT arrival_estimated GROUP BY route`,
      [routes, flightCount],
    );
    return new Map(rows.map(({ route, minutes }) => [route, minutes]));
  }

  /** The BTS ids that stand in for airport and carrier codes in stored flights. */
  async storedBtsIds(): Promise<{ airports: string[]; carriers: string[] }> {
    const rows = await this.manager.query<{ origin: string; destination: string; carrier: string }[]>(`
      SELECT DISTINCT origin, destination, carrier FROM flights
      WHERE length(origin) = 5 OR length(destination) = 5 OR length(carrier) = 5`);
    const ids = (codes: string[]) => [...new Set(codes)].filter(isBtsId);
    return {
      airports: ids(rows.flatMap(({ origin, destination }) => [origin, destination])),
      carriers: ids(rows.map(({ carrier }) => carrier)),
    };
  }

  /** Deletes and hands over the flights of these airports and carriers. */
  take(airports: string[], carriers: string[]): AsyncGenerator<FlightRecord[]> {
    const conditions = [
      among('origin', airports),
      among('destination', airports),
      among('carrier', carriers),
    ];
    return this.store.in(this.transaction).take(FLIGHTS, `(${conditions.join(' OR ')})`);
  }

  private select(condition: string): Promise<FlightRecord[]> {
    const sql = `SELECT ${FLIGHTS.columns.join()} FROM flights WHERE ${condition} ORDER BY ${FLIGHTS.keyColumns.join()}`;
    return this.atomically(async (transaction) => copyOut(await transaction.client(), FLIGHTS, sql));
  }
}

function conditionOf({
  origin,
  destination,
  carrier,
  flightNumber,
  knownBy,
  ...period
}: FlightFilter): string {
  const carriers = carrier === undefined ? [] : carrierSpellings(carrier);
  // Version 0.1 stored a number as it came, with the carrier in front.
  const numbers = (number: string) =>
    ['', ...carriers].flatMap((prefix) =>
      (prefix ? ['', '0', '00', '000'] : ['']).map((zeros) => prefix + zeros + number),
    );
  const conditions = [
    within('scheduled_departure', period),
    origin && among('origin', [origin]),
    destination && among('destination', [destination]),
    carrier && among('carrier', carriers),
    flightNumber && among('flight_number', numbers(flightNumber)),
    knownBy !== undefined &&
      `(id IS NULL OR EXISTS (SELECT FROM flight_news news WHERE news.flight_id = flights.id
         AND news.scheduled_departure IS NOT NULL AND coalesce(news.known_at <= ${instantLiteral(knownBy)}, true)))`,
  ];
  return conditions.filter(Boolean).join(' AND ');
}

function withoutNewsAt({
  scheduledDeparture,
  origin,
  destination,
  carrier,
  flightNumber,
}: FlightKey): string {
  const name = [origin, destination, carrier ?? '', flightNumber ?? ''].map(pg.escapeLiteral);
  return `id IS NULL AND (${FLIGHTS.keyColumns.join()}) = (${instantLiteral(scheduledDeparture)}, ${name.join()})`;
}

/** Deletes the rows whose keys are in the JSON parameter, each found through the primary key. */
function deletionOf(flights: readonly FlightRecord[]): string {
  const times = flights.map(({ scheduledDeparture }) => scheduledDeparture);
  const span = {
    from: times.reduce((a, b) => Math.min(a, b)),
    to: times.reduce((a, b) => Math.max(a, b)) + 1,
  };
  return `DELETE FROM flights USING json_array_elements($1) key
    WHERE ${within('scheduled_departure', span)} AND (${FLIGHTS.keyColumns.join()})
      = (to_timestamp((key->>0)::float8 / 1000), key->>1, key->>2, key->>3, key->>4)`;
}
