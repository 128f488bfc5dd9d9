import { pipeline } from 'node:stream/promises';
import { Injectable } from '@nestjs/common';
import { from as copyFrom } from 'pg-copy-streams';
import { DataSource, type EntityManager } from 'typeorm';
import { DAY, type Instant } from '../../aviation/instant.js';
import { driverClient } from '../../platform/database/database.js';
import { lockUntilCommit } from '../../platform/database/locks.js';
import { codeOf } from '../../platform/errors.js';
import { LOG_COLUMNS, type LogBatch } from './log-batch.js';
import { instantOfId, lowestIdAt } from './prediction-id.js';

const NO_PARTITION = '23514';
const DUPLICATE = '23505';

const partitionAt = (instant: Instant) =>
  `predictions_${new Date(instant).toISOString().slice(0, 10).replaceAll('-', '')}`;

/** Writes the prediction log, which has one partition for each UTC day. */
@Injectable()
export class LogStorageRepository {
  constructor(private readonly source: DataSource) {}

  /** All rows or none. Storing a batch again, when the first answer was lost, changes nothing. */
  async store(batch: LogBatch): Promise<void> {
    try {
      await this.copy(batch);
    } catch (error) {
      if (codeOf(error) === DUPLICATE) return;
      if (codeOf(error) !== NO_PARTITION) throw error;
      await this.addPartitionsAround(instantOfId(batch.firstId));
      await this.copy(batch);
    }
  }

  /** Drops the days that ended before `instant`. */
  dropBefore(instant: Instant): Promise<void> {
    return this.changePartitions(async (transaction) => {
      const expired = await transaction.query<{ name: string }[]>(
        `SELECT relname AS name FROM pg_inherits JOIN pg_class ON oid = inhrelid
         WHERE inhparent = 'predictions'::regclass AND relname ~ '^predictions_\\d{8}$' AND relname < $1`,
        [partitionAt(instant)],
      );
      for (const { name } of expired) await transaction.query(`DROP TABLE ${name}`);
    });
  }

  private copy(batch: LogBatch): Promise<void> {
    return this.source.transaction(async (transaction) => {
      const client = await driverClient(transaction);
      const copy = client.query(copyFrom(`COPY predictions (${LOG_COLUMNS}) FROM STDIN (FORMAT binary)`));
      await pipeline([batch.copyData], copy);
    });
  }

  private addPartitionsAround(instant: Instant): Promise<void> {
    const today = Math.floor(instant / DAY) * DAY;
    return this.changePartitions(async (transaction) => {
      for (const day of [today - DAY, today, today + DAY]) {
        await transaction.query(
          `CREATE TABLE IF NOT EXISTS ${partitionAt(day)} PARTITION OF predictions
           FOR VALUES FROM ('${lowestIdAt(day)}') TO ('${lowestIdAt(day + DAY)}')`,
        );
      }
    });
  }

  private changePartitions(change: (transaction: EntityManager) => Promise<void>): Promise<void> {
    return this.source.transaction(async (transaction) => {
      await lockUntilCommit(transaction, 'prediction partitions');
      // Waiting behind a long read would hold up every writer. The caller tries again.
      await transaction.query("SET LOCAL lock_timeout = '2s'");
      await change(transaction);
    });
  }
}
