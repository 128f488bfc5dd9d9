import { Injectable } from '@nestjs/common';
import { standardCarrier, standardFlightNumber } from '../../aviation/flights/carriers.js';
import { DAY, formatInstant, type Instant, type Period } from '../../aviation/instant.js';
import { among, within } from '../../platform/database/bulk/conditions.js';
import { Repository } from '../../platform/database/repository.js';
import type { IncomingItem, StoredNews } from './incoming-news.js';

/** A week's days share a lock, so that a file of many years cannot fill the lock table of Postgres. */
const DAYS_PER_LOCK = 7;
const PAGE_ROWS = 20_000;
/** Few enough that working out their past does not hold up requests for long. */
const PAGE_FLIGHTS = 500;

const millisecondsOf = (column: string) => `(extract(epoch FROM ${column}) * 1000)::float8`;

const COLUMNS = `id, flight_id AS "flightId", nullif(carrier, '') AS carrier, nullif(flight_number, '') AS "flightNumber",
  origin, destination, date, named_by AS "namedBy", ${millisecondsOf('known_at')} AS "knownAt", facts, source,
  import_id AS "importId", ${millisecondsOf('received_at')} AS "receivedAt"`;

const IN_ORDER_OF_RECEIPT = 'ORDER BY received_at, id';

const timestampOf = (instant: Instant | null | undefined) =>
  instant == null ? null : formatInstant(instant);

/** What was said of flights. Lists are in the order of receipt. */
@Injectable()
export class FlightNewsRepository extends Repository {
  /** Whoever changes a flight holds the lock of its date, so that two writers never work from the same old state. */
  lockDates(dates: Iterable<string>): Promise<void> {
    const days = [...dates].map((date) => Date.parse(date) / DAY);
    return this.lockDays(days);
  }

  /** For adding flights without news. It keeps out news of their dates, which would miss them until the commit. */
  lockDatesOf(flights: readonly { scheduledDeparture: Instant }[]): Promise<void> {
    const days = new Set(flights.map(({ scheduledDeparture }) => Math.floor(scheduledDeparture / DAY)));
    const inAnyZone = [...days].flatMap((day) => [day - 1, day, day + 1]);
    return this.lockDays(inAnyZone);
  }

  ofFlights(ids: readonly string[]): Promise<StoredNews[]> {
    return this.select('flight_id = ANY($1)', [ids]);
  }

  /** All news of the flights that were ever scheduled to leave in the period, in batches of whole flights. */
  async *scheduledIn(period: Period, origins?: readonly string[]): AsyncGenerator<StoredNews[]> {
    const rows = await this.manager.query<{ id: string }[]>(
      `SELECT DISTINCT flight_id AS id FROM flight_news
       WHERE ${within('scheduled_departure', period)} AND ${origins ? among('origin', origins) : 'true'}
         AND flight_id IS NOT NULL`,
    );
    for (let start = 0; start < rows.length; start += PAGE_FLIGHTS)
      yield await this.ofFlights(rows.slice(start, start + PAGE_FLIGHTS).map(({ id }) => id));
  }

  /** All news under the number, date and origin of each flight that these items may mean, by any way of naming it. */
  relatedTo(items: readonly IncomingItem[]): Promise<StoredNews[]> {
    const wanted = items.map(({ date, origin, flightNumber, facts, flightId }) => ({
      date,
      origin,
      number: flightNumber ?? '',
      departure: timestampOf(facts.scheduledDeparture),
      id: flightId,
    }));
    // OFFSET 0 makes each lookup use its index, also while the statistics of a fast-growing table are out of date.
    return this.manager.query(
      `WITH wanted AS (
         SELECT DISTINCT * FROM json_to_recordset($1)
           AS item (date text, origin text, number text, departure timestamptz, id text)
       ), identities AS (
         SELECT date, origin, number FROM wanted
         UNION SELECT found.date, origin, number FROM wanted, LATERAL (
           SELECT date FROM flight_news
           WHERE scheduled_departure = departure AND origin = wanted.origin AND flight_number = number OFFSET 0) found
         UNION SELECT found.* FROM wanted, LATERAL (
           SELECT date, origin, flight_number FROM flight_news WHERE flight_id = wanted.id LIMIT 1) found
       )
       SELECT ${COLUMNS} FROM (
         SELECT news.* FROM identities, LATERAL (
           SELECT * FROM flight_news
           WHERE date = identities.date AND origin = identities.origin AND flight_number = number OFFSET 0) news
       ) related ${IN_ORDER_OF_RECEIPT}`,
      [JSON.stringify(wanted)],
    );
  }

  /** Whether any flight whose date may lie in the period has news. */
  async existsAround({ from, to }: Period): Promise<boolean> {
    const rows = await this.manager.query<unknown[]>(
      `(SELECT FROM flight_news WHERE date BETWEEN $1 AND $2 ORDER BY date LIMIT 1) UNION ALL
       (SELECT FROM flight_news WHERE ${within('scheduled_departure', { from, to })} ORDER BY scheduled_departure LIMIT 1)`,
      [from - DAY, to + DAY].map((instant) => formatInstant(instant).slice(0, 10)),
    );
    return rows.length > 0;
  }

  /** The items of flights whose date lies in the period of UTC days, in batches. It needs a transaction. */
  async *stream(period: Period): AsyncGenerator<StoredNews[]> {
    await this.manager.query(`DECLARE news NO SCROLL CURSOR FOR
      SELECT ${COLUMNS} FROM flight_news WHERE ${datesWithin(period)} ${IN_ORDER_OF_RECEIPT}`);
    for (;;) {
      const rows = await this.manager.query<StoredNews[]>(`FETCH ${PAGE_ROWS} FROM news`);
      if (rows.length === 0) break;
      yield rows;
    }
    await this.manager.query('CLOSE news');
  }

  /** When each of these imports was first made, which is when its rows were received. */
  async importTimes(importIds: readonly number[]): Promise<Map<number, Instant>> {
    if (importIds.length === 0) return new Map();
    const rows = await this.manager.query<{ id: number; at: Date }[]>(
      'SELECT id, imported_at AS at FROM imports WHERE id = ANY($1)',
      [importIds],
    );
    return new Map(rows.map(({ id, at }) => [id, at.getTime()]));
  }

  async datesOfImport(importId: number): Promise<string[]> {
    const rows = await this.manager.query<{ date: string }[]>(
      'SELECT DISTINCT date FROM flight_news WHERE import_id = $1 ORDER BY 1',
      [importId],
    );
    return rows.map(({ date }) => date);
  }

  async add(news: readonly StoredNews[]): Promise<void> {
    if (news.length === 0) return;
    const rows = news.map((item) => ({
      flightId: item.flightId,
      origin: item.origin,
      destination: item.destination,
      date: item.date,
      namedBy: item.namedBy,
      source: item.source,
      importId: item.importId,
      facts: item.facts,
      // Kept in the standard spelling, whatever that of a row from version 0.1.
      carrier: standardCarrier(item.carrier) ?? '',
      flightNumber: standardFlightNumber(item.flightNumber ?? '', item.carrier),
      knownAt: timestampOf(item.knownAt),
      receivedAt: timestampOf(item.receivedAt),
      departure: timestampOf(item.facts.scheduledDeparture),
    }));
    await this.manager.query(
      `INSERT INTO flight_news (flight_id, carrier, flight_number, origin, destination, date, named_by, known_at,
         received_at, source, import_id, scheduled_departure, facts)
       SELECT * FROM json_to_recordset($1) AS item ("flightId" text, carrier text, "flightNumber" text, origin text,
         destination text, date text, "namedBy" text, "knownAt" timestamptz, "receivedAt" timestamptz, source text,
         "importId" integer, departure timestamptz, facts jsonb)`,
      [JSON.stringify(rows)],
    );
  }

  /** Gives stored items that were waiting their flight. */
  async attach(news: readonly { id: number; flightId: string }[]): Promise<void> {
    if (news.length === 0) return;
    await this.manager.query(
      `UPDATE flight_news SET flight_id = item."flightId"
       FROM json_to_recordset($1) AS item (id bigint, "flightId" text) WHERE flight_news.id = item.id`,
      [JSON.stringify(news)],
    );
  }

  /** Deletes and hands over all news of these flights. */
  takeOfFlights(ids: readonly string[]): Promise<StoredNews[]> {
    return this.take('flight_id = ANY($1)', [ids]);
  }

  /** Deletes and hands over all news under each number, date and origin that the import spoke of on these dates. */
  takeRelatedToImport(importId: number, dates: readonly string[]): Promise<StoredNews[]> {
    return this.take(
      `date = ANY($2) AND (date, origin, carrier, flight_number) IN (
         SELECT date, origin, carrier, flight_number FROM flight_news WHERE import_id = $1 AND date = ANY($2))`,
      [importId, dates],
    );
  }

  /** Deletes the items that wait for a flight whose date lies in the period of UTC days. */
  async deleteWaiting(period: Period): Promise<void> {
    await this.manager.query(`DELETE FROM flight_news WHERE flight_id IS NULL AND ${datesWithin(period)}`);
  }

  private async lockDays(days: readonly number[]): Promise<void> {
    const locks = new Set(days.map((day) => Math.floor(day / DAYS_PER_LOCK)));
    await this.manager.query(
      "SELECT pg_advisory_xact_lock(hashtext('flight dates'), unnest($1::integer[]))",
      [[...locks].sort((a, b) => a - b)],
    );
  }

  private select(condition: string, values: unknown[] = []): Promise<StoredNews[]> {
    return this.manager.query(
      `SELECT ${COLUMNS} FROM flight_news WHERE ${condition} ${IN_ORDER_OF_RECEIPT}`,
      values,
    );
  }

  private take(condition: string, values: unknown[]): Promise<StoredNews[]> {
    return this.manager.query(
      `WITH taken AS (DELETE FROM flight_news WHERE ${condition} RETURNING *)
       SELECT ${COLUMNS} FROM taken ${IN_ORDER_OF_RECEIPT}`,
      values,
    );
  }
}

function datesWithin(period: Period): string {
  return within('date::timestamptz', period);
}
