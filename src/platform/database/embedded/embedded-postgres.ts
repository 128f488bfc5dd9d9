import fs from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import lockfile from 'proper-lockfile';
import { InputError, messageOf } from '../../errors.js';
import { Cluster } from './cluster.js';

const USERS_LOCK = "hashtextextended('embedded postgres users', 0)";

export interface PostgresLease {
  url: string;
  release(): Promise<void>;
}

/**
 * Commands and servers with the same home share one Postgres: the first starts it and the last stops it.
 * Each holds a shared advisory lock, which Postgres frees by itself when a process is killed.
 */
export async function leaseEmbeddedPostgres(home: string): Promise<PostgresLease> {
  try {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
  } catch (error) {
    throw new InputError(`FLIGHTCAST_HOME cannot be used: ${messageOf(error)}`);
  }
  const cluster = new Cluster(home);
  const { url, client } = await exclusively(home, async () => {
    const user = await join(cluster).catch(() => cluster.start().then(() => join(cluster)));
    await user.client.query(`SELECT pg_advisory_lock_shared(${USERS_LOCK})`);
    return user;
  });
  const release = () =>
    exclusively(home, async () => {
      const isLast = await client
        .query<{ alone: boolean }>(`SELECT pg_try_advisory_lock(${USERS_LOCK}) AS alone`)
        .then(
          ({ rows }) => rows[0]?.alone,
          () => false,
        );
      await client.end();
      if (isLast) await cluster.stop();
    });
  return { url, release };
}

async function join(cluster: Cluster): Promise<{ url: string; client: pg.Client }> {
  const { url } = cluster;
  if (!url) throw new Error('Embedded Postgres is not running');
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 30_000 });
  // A lost connection shows in the queries of the pool.
  client.on('error', () => undefined);
  await client.connect();
  return { url, client };
}

async function exclusively<Result>(home: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lockfile.lock(home, {
    lockfilePath: path.join(home, 'postgres.lock'),
    stale: 20_000,
    retries: { retries: 3000, minTimeout: 100, maxTimeout: 200 },
  });
  return work().finally(unlock);
}
