import type { DataSource, EntityManager } from 'typeorm';
import type { Instant, Period } from '../../aviation/instant.js';
import { within } from '../../history/storage/conditions.js';

/** A repeatable-read transaction: all its queries see the same history, whatever is imported meanwhile. */
export class SnapshotRepository {
  constructor(readonly manager: EntityManager) {}

  static open<Result>(
    source: DataSource,
    work: (snapshot: SnapshotRepository) => Promise<Result>,
  ): Promise<Result> {
    return source.transaction('REPEATABLE READ', async (manager) => {
      // The transaction idles while rows are computed from what it has read.
      await manager.query('SET LOCAL idle_in_transaction_session_timeout = 0');
      return work(new SnapshotRepository(manager));
    });
  }

  /** The departure of the last flight that has arrived. Schedules may reach far past it. */
  async lastFlown(period: Period): Promise<Instant | undefined> {
    const [row] = await this.manager.query<{ departure: Date }[]>(
      `SELECT scheduled_departure AS departure FROM flights
       WHERE ${within('scheduled_departure', period)} AND arrival_delay_minutes IS NOT NULL
       ORDER BY scheduled_departure DESC LIMIT 1`,
    );
    return row?.departure.getTime();
  }
}
