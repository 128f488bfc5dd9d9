import { Injectable } from '@nestjs/common';
import { ReferenceRepository } from '../../airports/reference.repository.js';
import type { FlightRecord } from '../../aviation/flight.js';
import { idOfKey } from '../../aviation/flights/identity.js';
import type { NewsOrigin } from '../../aviation/flights/news.js';
import type { Instant } from '../../aviation/instant.js';
import { FlightWriterService } from '../../flights/flight-writer.service.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import type { NewsReceipt } from '../../flights/news/incoming-news.js';
import { RouteDurations } from '../../flights/route-durations.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ForecastRepository } from '../../weather/reports/forecast.repository.js';
import { ObservationRepository } from '../../weather/reports/observation.repository.js';
import { ImportRepository } from '../import.repository.js';
import { DeletedRows } from './deleted-rows.js';
import { MonthSpread } from './month-spread.js';
import type { Batch, NewsRow, RowCollector } from './row-collector.js';

const BATCH_ROWS = 25_000;

const WARNINGS = {
  likely_retime:
    'A flight was stored beside another of the same number, route and day. To retime a flight, give its date or id ' +
    'in a file with a knownAt column',
  no_schedule:
    'News came before the schedule of its flight. It is kept, and applies once the schedule is stored',
  deleted:
    'Rows that have been deleted were left out, and count as duplicates. Send the file again to store them.',
};

const hasEstimate = (flight: FlightRecord) =>
  (flight.estimatedDeparture ?? flight.estimatedArrival) !== undefined;

export interface Destination extends UpsertOptions {
  importId: number;
  /** When the file first came. Its rows rank by that, also when it is read again. */
  receivedAt: Instant;
  /** False for a file that version 0.1 imported, whose rows do not name their import. */
  recordsSource: boolean;
  /** Rows to leave out. */
  deleted?: DeletedRows;
  transaction: Transaction;
}

@Injectable()
export class BatchWriterService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly writer: FlightWriterService,
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
    private readonly reference: ReferenceRepository,
    private readonly imports: ImportRepository,
  ) {}

  /**
   * Drives `reading`, which fills `collector`, and returns the number of rows stored. Postgres stores one batch
   * while the next is read.
   */
  async writeAll(
    reading: AsyncIterator<number, unknown>,
    collector: RowCollector,
    destination: Destination,
    onBatch: () => void,
  ): Promise<number> {
    const durations = new RouteDurations(this.flights.in(destination.transaction));
    const spread = new MonthSpread();
    let isRead = false;
    const readBatch = async () => {
      while (!isRead && collector.batchSize < BATCH_ROWS) {
        const step = await reading.next();
        isRead = step.done ?? false;
        // Checked before the last batch is written, so that a small file that is refused leaves no partition
        // behind.
        if (step.done) collector.assertFewRejected();
        else collector.reached(step.value);
      }
    };
    let stored = 0;
    try {
      await readBatch();
      while (collector.batchSize > 0) {
        const batch = collector.takeBatch();
        spread.add(batch, collector.read);
        // Both must have ended before a failure of either rolls the transaction back.
        const [written, read] = await Promise.allSettled([
          this.write(batch, collector, durations, destination),
          readBatch(),
        ]);
        if (written.status === 'rejected') throw written.reason;
        if (read.status === 'rejected') throw read.reason;
        stored += written.value;
        onBatch();
      }
      // The writer may have refused rows since the file was read to its end.
      collector.assertFewRejected();
    } finally {
      await reading.return?.();
    }
    return stored;
  }

  private async write(
    batch: Batch,
    collector: RowCollector,
    durations: RouteDurations,
    destination: Destination,
  ): Promise<number> {
    const { importId, recordsSource, deleted, transaction, older } = destination;
    if (deleted?.takeOutOf(batch)) collector.warn(WARNINGS.deleted);
    await durations.complete(batch.flights);
    await durations.completeItems(batch.news.map(({ item }) => item));
    await this.imports.in(transaction).addRejections(importId, batch.rejections);
    const options = { older, importId: recordsSource ? importId : null };
    const counts = [
      ...(await this.writeFlights(batch, collector, destination)),
      await this.observations.in(transaction).upsert(batch.observations, options),
      await this.forecasts.in(transaction).upsert(batch.forecasts, options),
      await this.reference.in(transaction).upsert(batch.reference, { older }),
    ];
    return counts.reduce((sum, { stored }) => sum + stored, 0);
  }

  private async writeFlights(
    { flights, flightLines, news }: Batch,
    collector: RowCollector,
    { importId, receivedAt, recordsSource, transaction, older }: Destination,
  ): Promise<NewsReceipt[]> {
    const origin: NewsOrigin = recordsSource
      ? { source: 'import', importId, receivedAt }
      : { source: 'unknown', importId: null, receivedAt };
    const options = { transaction, isBackdated: older };
    // To keep the cells of every row of history would slow its import down, so a refused one is shown by its key.
    const placeOf = (at: number) => ({ line: flightLines[at]!, cells: [idOfKey(flights[at]!)] });
    // An estimate counts from when it was received, which only an item of news records. Such a batch keeps its order.
    const isNews = flights.some(hasEstimate);
    const asItem = (flight: FlightRecord, at: number): NewsRow => ({
      ...placeOf(at),
      item: { isHistory: !hasEstimate(flight), ...this.writer.itemOf(flight) },
    });
    const rows = isNews ? flights.map(asItem) : news;
    const ofHistory = await this.writer.addHistory(isNews ? [] : flights, origin, options);
    report(ofHistory, placeOf, collector);
    const ofNews = await this.writer.addNews(
      rows.map(({ item }) => Object.assign(item, origin)),
      options,
    );
    report(ofNews, (at) => rows[at]!, collector);
    return [ofHistory, ofNews];
  }
}

function report(
  { refusals, warnings }: NewsReceipt,
  placeOf: (index: number) => Omit<NewsRow, 'item'>,
  collector: RowCollector,
): void {
  for (const { index, field, complaint } of refusals.toSorted((a, b) => a.index - b.index)) {
    const { line, cells } = placeOf(index);
    collector.rejectTaken(`${field} ${complaint}`, line, cells.join());
  }
  for (const { index, kind } of warnings.toSorted((a, b) => a.index - b.index))
    collector.warn(WARNINGS[kind], placeOf(index).line);
}
