import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Cron, CronExpression, Interval } from '@nestjs/schedule';
import type { Counter } from 'prom-client';
import { DAY } from '../../aviation/instant.js';
import { BackgroundService } from '../../platform/background.service.js';
import { Clock } from '../../platform/clock.js';
import { codeOf, messageOf } from '../../platform/errors.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { MetricsService } from '../../platform/metrics/metrics.service.js';
import { PredictionsSettings } from '../predictions.settings.js';
import { BATCH_BYTES, LogBatch, type LogEntry } from './log-batch.js';
import { LogStorageRepository } from './log-storage.repository.js';

const FLUSH_MS = 250;
const MOST_SPARE_BATCHES = 16;
/** Postgres refuses the rows themselves, so trying again would only block those behind them. */
const BAD_ROWS = /^(22|23|54)...$/;
const log = loggerFor('prediction-log');

/** Keeps predictions in a bounded buffer, and writes them to Postgres in the background. */
@Injectable()
export class PredictionLogService implements OnModuleDestroy {
  /** Oldest first. */
  private readonly batches: LogBatch[] = [];
  /** The last of `batches`, while it takes rows. */
  private open?: LogBatch;
  /**
   * Written batches are reused, since dropped buffers are freed only by full garbage collections and would cause
   * more of them.
   */
  private readonly spare: LogBatch[] = [];
  private isFailing = false;
  private readonly written: Counter;
  private readonly dropped: Counter<'reason'>;

  constructor(
    private readonly storage: LogStorageRepository,
    private readonly settings: PredictionsSettings,
    private readonly background: BackgroundService,
    metrics: MetricsService,
    private readonly clock: Clock,
  ) {
    this.written = metrics.counter({
      name: 'flightcast_prediction_log_written_total',
      help: 'Predictions written to the log.',
    });
    this.dropped = metrics.counter({
      name: 'flightcast_prediction_log_dropped_total',
      help: 'Predictions that were answered but not logged.',
      labelNames: ['reason'],
    });
    for (const reason of ['buffer_full', 'refused']) this.dropped.inc({ reason }, 0);
    const buffered = metrics.gauge({
      name: 'flightcast_prediction_log_buffered_rows',
      help: 'Predictions that wait to be written.',
      collect: (): void => buffered.set(this.bufferedRows),
    });
  }

  /** Never waits. With a full buffer the entry is dropped and counted. */
  record(entry: LogEntry): void {
    if (this.settings.logRetentionDays === 0) return;
    if (!this.open?.hasRoomFor(entry)) {
      if ((this.batches.length + 1) * BATCH_BYTES > this.settings.logBufferBytes) {
        return this.dropped.inc({ reason: 'buffer_full' });
      }
      this.open = this.spare.pop() ?? new LogBatch();
      this.batches.push(this.open);
    }
    this.open.add(entry);
  }

  /** Drops the days that are past the retention. */
  prune(): Promise<void> {
    return this.storage.dropBefore(this.clock.now() - this.settings.logRetentionDays * DAY);
  }

  @Cron(CronExpression.EVERY_10_MINUTES)
  pruneInBackground(): void {
    this.background.run('worker', 'prune the prediction log', () => this.prune());
  }

  @Interval(FLUSH_MS)
  flushInBackground(): void {
    this.background.run('api', 'write the prediction log', () => this.flush());
  }

  async onModuleDestroy(): Promise<void> {
    await this.flush();
    if (this.bufferedRows > 0) log.error({ rows: this.bufferedRows }, 'Stopping with predictions not logged');
  }

  private get bufferedRows(): number {
    return this.batches.reduce((rows, batch) => rows + batch.rows, 0);
  }

  private async flush(): Promise<void> {
    for (let waiting = this.batches.length; waiting > 0; waiting--) {
      const batch = this.batches[0]!;
      if (batch === this.open) this.open = undefined;
      if (!(await this.tryToStore(batch))) return;
      this.batches.shift();
      if (this.spare.length < MOST_SPARE_BATCHES) this.spare.push(batch.clear());
    }
  }

  /** False when the batch should be tried again. */
  private async tryToStore(batch: LogBatch): Promise<boolean> {
    try {
      await this.storage.store(batch);
      this.written.inc(batch.rows);
    } catch (error) {
      const reason = messageOf(error);
      if (!BAD_ROWS.test(codeOf(error) ?? '')) {
        if (!this.isFailing) log.warn({ reason }, 'Cannot write predictions; keeping them in memory');
        this.isFailing = true;
        return false;
      }
      log.error({ reason, rows: batch.rows }, 'Postgres refused a batch of predictions');
      this.dropped.inc({ reason: 'refused' }, batch.rows);
    }
    this.isFailing = false;
    return true;
  }
}
