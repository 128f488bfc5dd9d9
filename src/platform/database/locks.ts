import pg from 'pg';
import type { EntityManager } from 'typeorm';

/** Waits for a lock that all processes on this database share. It ends with the transaction. */
export async function lockUntilCommit(transaction: EntityManager, name: string): Promise<void> {
  await transaction.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [name]);
}

/** Holds a lock on a connection of its own, so it can be taken while the pool is exhausted. */
export async function withLock<Result>(
  databaseUrl: string,
  name: string,
  work: () => Promise<Result>,
): Promise<Result> {
  const client = new pg.Client({ connectionString: databaseUrl, connectionTimeoutMillis: 10_000 });
  // A lost connection shows in the queries of `work`.
  client.on('error', () => undefined);
  await client.connect();
  try {
    await client.query('SELECT pg_advisory_lock(hashtextextended($1, 0))', [name]);
    return await work();
  } finally {
    await client.end();
  }
}
