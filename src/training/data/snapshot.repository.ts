import type { DataSource, EntityManager } from 'typeorm';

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
}
