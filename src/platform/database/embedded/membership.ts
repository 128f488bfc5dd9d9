import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import lockfile from 'proper-lockfile';
import { asDiskFull, assertDataFolderHasSpace, dataFolderDisk, nameFullDisk } from '../../disk.js';
import { codeOf, DiskFullError } from '../../errors.js';
import { Cluster } from './cluster.js';

const USERS_LOCK = "hashtextextended('embedded postgres users', 0)";
const STARTING_OR_STOPPING = '57P03';
const START_ATTEMPTS = 4;
const PAUSE_MS = 500;
const LOCK_ATTEMPTS = 4000;
const LOCK_PAUSE_MS = 150;

export interface Member {
  url: string;
  client: pg.Client;
}

/**
 * Commands and servers with the same home share one Postgres: the first starts it and the last stops it.
 * Each holds a shared advisory lock, which Postgres frees by itself when a process is killed.
 */
export function join(home: string): Promise<Member> {
  const cluster = new Cluster(home);
  return exclusively(home, async () => {
    for (let attempt = 1; ; attempt++) {
      try {
        const member = await connect(cluster).catch((error: unknown) => {
          if (error instanceof DiskFullError) throw error;
          return cluster.start().then(() => connect(cluster));
        });
        await member.client.query(`SELECT pg_advisory_lock_shared(${USERS_LOCK})`);
        return member;
      } catch (error) {
        assertDataFolderHasSpace(home);
        // The processes of a server that has just died take a moment to go.
        if (attempt === START_ATTEMPTS) throw error;
        await sleep(PAUSE_MS * attempt);
      }
    }
  }).catch(nameFullDisk(dataFolderDisk(home)));
}

/** Stops the server unless someone uses it. `member` leaves first, if there is one. */
export function leave(home: string, member?: Member): Promise<void> {
  const cluster = new Cluster(home);
  return exclusively(home, async () => {
    await member?.client.query('SELECT pg_advisory_unlock_all()').catch(() => undefined);
    await member?.client.end();
    const visitor = await connect(cluster).catch(() => undefined);
    if (!visitor) return;
    const { rows } = await visitor.client
      .query<{ unused: boolean }>(`SELECT pg_try_advisory_lock(${USERS_LOCK}) AS unused`)
      .finally(() => visitor.client.end());
    if (rows[0]?.unused) await cluster.stop();
  });
}

async function connect(cluster: Cluster): Promise<Member> {
  for (;;) {
    const { url } = cluster;
    if (!url) throw new Error('Embedded Postgres is not running');
    const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 30_000 });
    // A lost connection also ends, which is what its holder watches for.
    client.on('error', () => undefined);
    try {
      await client.connect();
      return { url, client };
    } catch (error) {
      if (codeOf(error) !== STARTING_OR_STOPPING) throw error;
      // On a full disk, recovery fails and begins again without end.
      assertDataFolderHasSpace(cluster.home);
      await sleep(PAUSE_MS);
    }
  }
}

async function exclusively<Result>(home: string, work: () => Promise<Result>): Promise<Result> {
  const unlock = await lock(home);
  return work().finally(() => unlock().catch(() => undefined));
}

/** Waits for another holder. The library's own retries would also wait out a full disk, for minutes. */
async function lock(home: string): Promise<() => Promise<void>> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await lockfile.lock(home, {
        lockfilePath: path.join(home, 'postgres.lock'),
        stale: 10_000,
        // The default ends the process, and Postgres has its own guard against a second server.
        onCompromised: () => undefined,
      });
    } catch (error) {
      if (asDiskFull(error) || attempt === LOCK_ATTEMPTS) throw error;
      await sleep(LOCK_PAUSE_MS);
    }
  }
}
