import { itemOfRecord } from '../../aviation/flights/news.js';
import type { Instant, Period } from '../../aviation/instant.js';
import { timeOf } from '../../aviation/reports/report.js';
import { deletionMarkOf, deletionTimeOf } from '../../flights/deleted-news.js';
import type { IncomingItem } from '../../flights/news/incoming-news.js';
import type { DeletableKind, Deletion } from '../../platform/changes/deletion.repository.js';
import type { Batch } from './row-collector.js';

/** What was deleted since a file was last sent. A replay leaves it out. */
export class DeletedRows {
  private readonly marks: Set<string>;
  private readonly periods: Record<DeletableKind, Period[]> = { flights: [], weather: [] };

  constructor(deletions: readonly Deletion[]) {
    this.marks = new Set(deletions.flatMap(({ marks }) => marks));
    for (const { kind, period } of deletions) if (period) this.periods[kind].push(period);
  }

  /** Changes `batch` in place, and gives the number of rows taken out. */
  takeOutOf(batch: Batch): number {
    const size = () =>
      batch.flights.length + batch.news.length + batch.observations.length + batch.forecasts.length;
    const before = size();
    const isKept = batch.flights.map((flight) => !this.hasItem(itemOfRecord(flight, '')));
    batch.flights = batch.flights.filter((_, at) => isKept[at]);
    batch.flightLines = batch.flightLines.filter((_, at) => isKept[at]);
    batch.news = batch.news.filter(({ item }) => !this.hasItem(item));
    batch.observations = batch.observations.filter((report) => !this.covers('weather', timeOf(report)));
    batch.forecasts = batch.forecasts.filter((report) => !this.covers('weather', timeOf(report)));
    return before - size();
  }

  private hasItem(item: IncomingItem): boolean {
    return this.covers('flights', deletionTimeOf(item)) || this.marks.has(deletionMarkOf(item));
  }

  private covers(kind: DeletableKind, time: Instant): boolean {
    return this.periods[kind].some(({ from, to }) => from <= time && time < to);
  }
}
