import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import type { FlightName, FlightRecord } from '../aviation/flight.js';
import { standardFlightNumber } from '../aviation/flights/carriers.js';
import { idOf, keyOfId, localDateOf, periodOfDate } from '../aviation/flights/identity.js';
import { type FlightNews, itemOfRecord, type NewsItem, type NewsOrigin } from '../aviation/flights/news.js';
import type { Instant } from '../aviation/instant.js';
import { groupBy } from '../common/maps.js';
import { DataChangesService, type Touched } from '../platform/changes/data-changes.service.js';
import { Clock } from '../platform/clock.js';
import { Transaction } from '../platform/database/transaction.js';
import { UnavailableError } from '../platform/errors.js';
import { type FlightLookup, FlightRepository } from './flight.repository.js';
import { FlightNewsRepository } from './news/flight-news.repository.js';
import type { IncomingNews, NewsReceipt, StoredNews } from './news/incoming-news.js';
import { LedgerEntry } from './news/ledger-entry.js';
import { Ledger, type LedgerOptions } from './news/ledger.js';

/** A writer that loses a race for a new flight starts again, and then finds that flight. */
const MOST_ATTEMPTS = 4;

export interface WriteOptions extends Omit<LedgerOptions, 'now'> {
  transaction: Transaction;
}

/** The one way in for flights: it finds the flight that each item means, keeps the news, and stores the new state. */
@Injectable()
export class FlightWriterService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly news: FlightNewsRepository,
    private readonly directory: DirectoryService,
    private readonly changes: DataChangesService,
    private readonly clock: Clock,
  ) {}

  /** Rows of history. While no other source speaks of their flights, they are copied in as they are, with no news. */
  async addHistory(
    rows: readonly FlightRecord[],
    origin: NewsOrigin,
    options: WriteOptions,
  ): Promise<NewsReceipt> {
    const { transaction } = options;
    if (rows.length === 0) return receiptOf(0);
    const flights = this.flights.in(transaction);
    const touched = touchedBy(rows);
    // In place, since a copy of each row would slow an import down.
    for (const row of rows) row.importId = origin.importId ?? undefined;
    await this.news.in(transaction).lockDatesOf(rows);
    const needsMatching =
      (await this.news.in(transaction).existsAround(touched)) || (await flights.hasOtherSpellings(touched));
    if (!needsMatching && (await flights.insertIfAllNew(rows))) {
      this.changes.record(transaction, 'flights', touched);
      return receiptOf(rows.length);
    }
    return this.addNews(
      rows.map((row) => ({ isHistory: true, ...this.itemOf(row), ...origin })),
      options,
    );
  }

  /** An item that is refused is left out, and named in the receipt. */
  async addNews(items: readonly IncomingNews[], options: WriteOptions): Promise<NewsReceipt> {
    if (items.length === 0) return receiptOf(0);
    const { transaction } = options;
    for (let attempt = 1; attempt <= MOST_ATTEMPTS; attempt++) {
      const ledger = await this.openLedger(items, options);
      const receipt = ledger.addAll(items);
      if (await this.save(ledger, transaction)) return receipt;
    }
    throw new UnavailableError('Other writers keep adding the same flights. Try again shortly.');
  }

  /** The one item that would have given a row without news. */
  itemOf(row: FlightRecord): NewsItem {
    return itemOfRecord(row, this.dateOf(row));
  }

  /** A flight's `date`. That of a flight without news is the day of its only schedule. */
  dateOf({
    date,
    origin,
    scheduledDeparture,
  }: Pick<FlightRecord, 'date' | 'origin' | 'scheduledDeparture'>): string {
    return date ?? localDateOf(scheduledDeparture, this.timeZoneOf(origin));
  }

  /** Rows without news, each with the item that stands in for it. */
  async withStandIns(rows: FlightRecord[], transaction?: Transaction): Promise<[FlightRecord, StoredNews][]> {
    const importIds = new Set(rows.flatMap(({ importId }) => importId ?? []));
    const importTimes = await this.news.in(transaction).importTimes([...importIds]);
    const now = this.clock.now();
    return rows.map((row) => {
      const { importId = null } = row;
      const source = importId === null ? 'unknown' : 'import';
      const receivedAt = importTimes.get(importId ?? -1) ?? now;
      return [row, { flightId: idOf(row), source, importId, receivedAt, ...this.itemOf(row) }];
    });
  }

  /** Locks and reads the stored flights that the items may mean. */
  private async openLedger(items: readonly IncomingNews[], options: WriteOptions): Promise<Ledger> {
    const { transaction } = options;
    let news = await this.lockRelatedNews(items, transaction);
    // A retime that has waited for its flight may lead onto the time of another one.
    const retimes = news
      .filter(({ flightId, facts }) => flightId === null && facts.scheduledDeparture !== undefined)
      .map((item) => ({ ...item, flightId: undefined }));
    const sought = [...items, ...retimes];
    if (retimes.length > 0) news = await this.lockRelatedNews(sought, transaction);
    const rows = await this.flights
      .in(transaction)
      .lockWithoutNews(sought.map((item) => this.lookupFor(item)));

    const ledger = new Ledger({ ...options, now: this.clock.now() });
    for (const [id, ofFlight] of groupBy(news, ({ flightId }) => flightId)) {
      if (id === null) for (const item of ofFlight) ledger.holdWaiting(item);
      else ledger.hold(new LedgerEntry(id, nameOf(keyOfId(id)!), ofFlight[0]!.date).restore(ofFlight, true));
    }
    for (const [row, item] of await this.withStandIns(rows, transaction))
      ledger.hold(new LedgerEntry(idOf(row), nameOf(row), item.date).restore([item], false));
    return ledger;
  }

  /** A retimed flight may have another date than the item suggests, which shows only once its news has been read. */
  private async lockRelatedNews(
    items: readonly IncomingNews[],
    transaction: Transaction,
  ): Promise<StoredNews[]> {
    const repository = this.news.in(transaction);
    const locked = new Set<string>();
    for (let dates = items.map(({ date }) => date); ;) {
      await repository.lockDates(new Set(dates));
      for (const date of dates) locked.add(date);
      const news = await repository.relatedTo(items);
      dates = news.map(({ date }) => date).filter((date) => !locked.has(date));
      if (dates.length === 0) return news;
    }
  }

  /** A row of history can only mean a row of the same minute. Other items may mean, or be warned of, any on their date. */
  private lookupFor({ isHistory, origin, date, facts, flightNumber, carrier }: IncomingNews): FlightLookup {
    const departure = facts.scheduledDeparture;
    const day = isHistory ? undefined : periodOfDate(date, this.timeZoneOf(origin));
    const period = {
      from: Math.min(day?.from ?? Infinity, departure ?? Infinity),
      to: Math.max(day?.to ?? -Infinity, (departure ?? -Infinity) + 1),
    };
    return { origin, flightNumber: standardFlightNumber(flightNumber ?? '', carrier), ...period };
  }

  /** False, with nothing written, if another writer has just copied in one of the new flights. */
  private async save(ledger: Ledger, transaction: Transaction): Promise<boolean> {
    const { touched } = ledger;
    const replaced = touched.flatMap(({ storedState }) => storedState ?? []);
    if (!(await this.flights.in(transaction).replace(replaced, touched.map(rowOf)))) return false;

    const tracked = touched.filter(({ isTracked }) => isTracked);
    const news = tracked.flatMap(({ id, news }) => news.map((item) => ({ item, flightId: id })));
    const added = news.flatMap(({ item, flightId }) => (item.id === undefined ? { ...item, flightId } : []));
    const adopted = news.flatMap(({ item, flightId }) =>
      item.id !== undefined && item.flightId === null ? { id: item.id, flightId } : [],
    );
    await this.news.in(transaction).add([...added, ...ledger.newlyWaiting]);
    await this.news.in(transaction).attach(adopted);

    const changed = touched.filter(({ isChanged }) => isChanged).flatMap(({ news }) => news);
    if (changed.length > 0) this.changes.record(transaction, 'flights', touchedByNews(changed));
    return true;
  }

  private timeZoneOf(airport: string): string {
    return this.directory.current.find(airport)?.timeZone ?? 'UTC';
  }
}

function rowOf({ id, date, state, isTracked, news }: LedgerEntry): FlightRecord {
  return isTracked ? { id, date, ...state! } : { importId: news[0]!.importId ?? undefined, ...state! };
}

function nameOf({ carrier, flightNumber, origin, destination }: FlightName): FlightName {
  return { carrier, flightNumber, origin, destination };
}

function receiptOf(stored: number): NewsReceipt {
  return { stored, duplicates: 0, refusals: [], warnings: [] };
}

function touchedBy(flights: readonly { origin: string; scheduledDeparture: Instant }[]): Touched {
  const touched = { from: Infinity, to: -Infinity, places: new Set<string>() };
  for (const { origin, scheduledDeparture } of flights) {
    touched.from = Math.min(touched.from, scheduledDeparture);
    touched.to = Math.max(touched.to, scheduledDeparture + 1);
    touched.places.add(origin);
  }
  return touched;
}

/** Covers every time at which these flights were ever scheduled. */
export function touchedByNews(news: readonly FlightNews[]): Touched {
  return touchedBy(
    news.flatMap(({ origin, facts: { scheduledDeparture } }) =>
      scheduledDeparture === undefined ? [] : { origin, scheduledDeparture },
    ),
  );
}
