import { pipeline } from 'node:stream/promises';
import { Injectable } from '@nestjs/common';
import { from as copyFrom } from 'pg-copy-streams';
import { DAY, type Instant } from '../../aviation/instant.js';
import { Repository } from '../../platform/database/repository.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { codeOf } from '../../platform/errors.js';
import { LOG_COLUMNS, type LogBatch } from './log-batch.js';
import { instantOfId, lowestIdAt } from './prediction-id.js';

const NO_PARTITION = '23514';
const DUPLICATE = '23505';

const partitionAt = (instant: Instant) =>
  `predictions_${new Date(instant).toISOString().slice(0, 10).replaceAll('-', '')}`;

/** Writes the prediction log, which has one partition for each UTC day. */
@Injectable()
export class LogStorageRepository extends Repository {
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
    return this.changePartitions(async ({ manager }) => {
      const expired = await manager.query<{ name: string }[]>(
        `SELECT relname AS name FROM pg_inherits JOIN pg_class ON oid = inhrelid
         WHERE inhparent = 'predictions'::regclass AND relname ~ '^predictions_\\d{8}$' AND relname < $1`,
        [partitionAt(instant)],
      );
      for (const { name } of expired) await manager.query(`DROP TABLE ${name}`);
    });
  }

  private copy(batch: LogBatch): Promise<void> {
    return this.atomically(async (transaction) => {
      const client = await transaction.client();
      const copy = client.query(copyFrom(`COPY predictions (${LOG_COLUMNS}) FROM STDIN (FORMAT binary)`));
      await pipeline([batch.copyData], copy);
    });
  }

  private addPartitionsAround(instant: Instant): Promise<void> {
    const today = Math.floor(instant / DAY) * DAY;
    return this.changePartitions(async ({ manager }) => {
      for (const day of [today - DAY, today, today + DAY]) {
        await manager.query(
          `CREATE TABLE IF NOT EXISTS ${partitionAt(day)} PARTITION OF predictions
           FOR VALUES FROM ('${lowestIdAt(day)}') TO ('${lowestIdAt(day + DAY)}')`,
        );
      }
    });
  }

  private changePartitions(change: (transaction: Transaction) => Promise<void>): Promise<void> {
    return this.atomically(async (transaction) => {
      await transaction.lock('prediction partitions');
      // Waiting behind a long read would hold up every writer. The caller tries again.
      await transaction.manager.query("SET LOCAL lock_timeout = '2s'");
      await change(transaction);
    });
  }
}
