import { Injectable } from '@nestjs/common';
import { ReferenceRepository } from '../../airports/reference.repository.js';
import type { NewsOrigin } from '../../aviation/flights/news.js';
import type { Instant } from '../../aviation/instant.js';
import { FlightWriterService } from '../../flights/flight-writer.service.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { RouteDurations } from '../../flights/route-durations.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ForecastRepository } from '../../weather/reports/forecast.repository.js';
import { ObservationRepository } from '../../weather/reports/observation.repository.js';
import { ImportRepository } from '../import.repository.js';
import { MonthSpread } from './month-spread.js';
import type { Batch, RowCollector } from './row-collector.js';

const BATCH_ROWS = 25_000;

export interface Destination extends UpsertOptions {
  importId: number;
  /** When the file first came. Its rows rank by that, also when it is read again. */
  receivedAt: Instant;
  /** False for a file that version 0.1 imported, whose rows do not name their import. */
  recordsSource: boolean;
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
          this.write(batch, durations, destination),
          readBatch(),
        ]);
        if (written.status === 'rejected') throw written.reason;
        if (read.status === 'rejected') throw read.reason;
        stored += written.value;
        onBatch();
      }
    } finally {
      await reading.return?.();
    }
    return stored;
  }

  private async write(
    batch: Batch,
    durations: RouteDurations,
    { importId, receivedAt, recordsSource, transaction, older }: Destination,
  ): Promise<number> {
    await durations.complete(batch.flights);
    await this.imports.in(transaction).addRejections(importId, batch.rejections);
    const origin: NewsOrigin = recordsSource
      ? { source: 'import', importId, receivedAt }
      : { source: 'unknown', importId: null, receivedAt };
    const counts = [
      await this.writer.addHistory(batch.flights, origin, { transaction, isBackdated: older }),
      await this.observations.in(transaction).upsert(batch.observations, { older }),
      await this.forecasts.in(transaction).upsert(batch.forecasts, { older }),
      await this.reference.in(transaction).upsert(batch.reference, { older }),
    ];
    return counts.reduce((sum, { stored }) => sum + stored, 0);
  }
}
