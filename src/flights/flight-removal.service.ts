import { Injectable } from '@nestjs/common';
import { keyOfId, MAX_RETIME_DAYS } from '../aviation/flights/identity.js';
import type { NewsItem } from '../aviation/flights/news.js';
import { DAY, formatInstant, type Period } from '../aviation/instant.js';
import { DataChangesService } from '../platform/changes/data-changes.service.js';
import { DeletionRepository } from '../platform/changes/deletion.repository.js';
import { Transaction } from '../platform/database/transaction.js';
import { deletionMarkOf, deletionTimeOf } from './deleted-news.js';
import { FlightWriterService, touchedByNews } from './flight-writer.service.js';
import { FlightRepository } from './flight.repository.js';
import { FlightNewsRepository } from './news/flight-news.repository.js';
import type { IncomingNews, StoredNews } from './news/incoming-news.js';

/** The news of so many dates is in memory at once while an import is taken back. */
const DATES_AT_ONCE = 7;

/** Takes flights out, or what one source said of them. Every method works in the caller's transaction. */
@Injectable()
export class FlightRemovalService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly news: FlightNewsRepository,
    private readonly writer: FlightWriterService,
    private readonly changes: DataChangesService,
    private readonly deletions: DeletionRepository,
  ) {}

  /** Leaves the flights as if the import had never been made. Gives the number of rows and items taken out. */
  async takeBack(importId: number, transaction: Transaction): Promise<number> {
    let count = await this.flights.in(transaction).deleteOfImport(importId);
    const repository = this.news.in(transaction);
    const dates = await repository.datesOfImport(importId);
    await repository.lockDates(dates);
    for (let start = 0; start < dates.length; start += DATES_AT_ONCE) {
      const news = await repository.takeRelatedToImport(importId, dates.slice(start, start + DATES_AT_ONCE));
      await this.deleteRowsOf(news, transaction);
      const rest = news.filter((item) => item.importId !== importId);
      await this.restore(rest, transaction);
      count += news.length - rest.length;
    }
    return count;
  }

  /** Deletes a flight with all its news. False if there is none. */
  async delete(id: string, transaction: Transaction): Promise<boolean> {
    const key = keyOfId(id);
    if (!key) return false;
    const repository = this.news.in(transaction);
    await repository.lockDates(datesAround({ from: key.scheduledDeparture, to: key.scheduledDeparture }));
    const news = await repository.takeOfFlights([id]);
    if (news.length === 0 && (await this.flights.in(transaction).deleteWithoutNews(key)) === 0) return false;
    await this.deleteRowsOf(news, transaction);
    const row: NewsItem = { ...key, date: '', namedBy: 'schedule', knownAt: null, facts: key };
    const marks = new Set((news.length > 0 ? news : [row]).map(deletionMarkOf));
    await this.deletions.in(transaction).add('flights', { marks: [...marks] });
    return true;
  }

  /** Deletes the flights that are scheduled to leave in a period, with all their news. Gives their number. */
  async deletePeriod(period: Period, transaction: Transaction): Promise<number> {
    const flights = this.flights.in(transaction);
    const repository = this.news.in(transaction);
    const occupied = await flights.occupied(period);
    if (occupied) await repository.lockDates(datesAround(occupied));
    await repository.deleteWaiting(period);
    const isOutside = (item: NewsItem) =>
      deletionTimeOf(item) < period.from || deletionTimeOf(item) >= period.to;
    const marks = new Set<string>();
    let count = 0;
    for await (const rows of flights.takeWithin(period)) {
      const news = await repository.takeOfFlights(rows.flatMap(({ id }) => id ?? []));
      if (news.length > 0) this.changes.record(transaction, 'flights', touchedByNews(news));
      for (const item of news.filter(isOutside)) marks.add(deletionMarkOf(item));
      count += rows.length;
    }
    await this.deletions.in(transaction).add('flights', { period, marks: [...marks] });
    return count;
  }

  /** Stores the flights of these airports and carriers again, with each item as `change` gives it. Gives their number. */
  async rewrite(
    { airports, carriers }: { airports: string[]; carriers: string[] },
    change: (item: StoredNews) => StoredNews,
    transaction: Transaction,
  ): Promise<number> {
    let count = 0;
    for await (const rows of this.flights.in(transaction).take(airports, carriers)) {
      const history = await this.writer.withStandIns(
        rows.filter(({ id }) => id === undefined),
        transaction,
      );
      const news = await this.news.in(transaction).takeOfFlights(rows.flatMap(({ id }) => id ?? []));
      if (news.length > 0) this.changes.record(transaction, 'flights', touchedByNews(news));
      // The id holds the old codes, so it is given up.
      const items = [...history.map(([, item]) => item), ...news].map((item) => ({
        ...change(item),
        flightId: null,
      }));
      await this.restore(items, transaction);
      count += rows.length;
    }
    return count;
  }

  private async deleteRowsOf(news: readonly StoredNews[], transaction: Transaction): Promise<void> {
    const attached = news.filter(({ flightId }) => flightId !== null);
    if (attached.length === 0) return;
    const touched = touchedByNews(attached);
    await this.flights
      .in(transaction)
      .deleteWithNews([...new Set(attached.map(({ flightId }) => flightId!))], touched);
    this.changes.record(transaction, 'flights', touched);
  }

  /** Sends stored items through the writer again, so that each finds the flight that it would now mean. */
  private async restore(news: readonly StoredNews[], transaction: Transaction): Promise<void> {
    const items = news.map((item): IncomingNews => {
      const { origin, namedBy, knownAt, source, facts } = item;
      const flightId = item.flightId ?? undefined;
      if (namedBy !== 'schedule') return { ...item, flightId };
      const date = this.writer.dateOf({ origin, scheduledDeparture: facts.scheduledDeparture! });
      const hasEstimate = facts.estimatedDeparture !== undefined || facts.estimatedArrival !== undefined;
      return { ...item, flightId, date, isHistory: source !== 'feed' && knownAt === null && !hasEstimate };
    });
    await this.writer.addNews(items, { transaction, isRestoring: true, isBackdated: true });
  }
}

/** Every date that a flight which was once scheduled in the period can have. */
function datesAround({ from, to }: Period): string[] {
  const reach = (MAX_RETIME_DAYS + 2) * DAY;
  const days = Math.ceil((to - from + 2 * reach) / DAY);
  return Array.from({ length: days + 1 }, (_, day) => formatInstant(from - reach + day * DAY).slice(0, 10));
}
