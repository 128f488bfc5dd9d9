// Imports the same history with the last release and with this version, and migrates the release's database.
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import pg from 'pg';
import { buildLastRelease } from '../../scripts/release/last-release.js';
import { flightcastIn, start } from '../support/command.js';
import { referencePaths, writeFirstFlights } from '../support/repeated-month.js';
import { inScratchFolder, onNewDatabase } from '../support/scratch.js';

export const options = { flights: { type: 'string', default: '4000000' } };

const rounded = (value) => Number(value.toFixed(2));

export default function benchmark({ flights }) {
  if (!/^[1-9]\d*$/.test(flights)) throw new Error('--flights must be a whole number above 0');
  const checkout = buildLastRelease();
  return inScratchFolder(async (folder) => {
    const file = writeFirstFlights(path.join(folder, 'flights.csv.gz'), Number(flights));
    const current = await onNewDatabase((database) => importHistory(database, file));
    const [release, migration] = await onNewDatabase(async (database) => [
      await importHistory(database, file, checkout),
      await migrateTwice(database),
    ]);
    if (current.flights !== release.flights)
      throw new Error('The two versions stored different numbers of flights');
    const ratios = {
      importSpeedToRelease: rounded(release.seconds / current.seconds),
      diskToRelease: rounded(current.megabytes / release.megabytes),
    };
    return { ratios, release, current, migration };
  });
}

async function withClient(url, work) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return await work(async (sql) => (await client.query(sql)).rows[0]);
  } finally {
    await client.end();
  }
}

const urlOf = (serverUrl, pathname) => Object.assign(new URL(serverUrl), { pathname }).href;

async function createDatabase(serverUrl, name, template) {
  await withClient(serverUrl, (rowOf) => rowOf(`CREATE DATABASE ${name} TEMPLATE ${template}`));
  return urlOf(serverUrl, name);
}

/** `megabytes` is what the import adds to the whole database. */
async function importHistory({ home, databaseUrl: serverUrl, measure }, file, checkout = undefined) {
  const databaseUrl = await createDatabase(serverUrl, 'history', 'template0');
  const run = flightcastIn(home, { checkout, env: { DATABASE_URL: databaseUrl } });
  await run(['import', ...referencePaths()]);
  return withClient(databaseUrl, async (rowOf) => {
    const size = async () => (await rowOf('SELECT pg_database_size(current_database()) / 1e6 AS size')).size;
    const before = await size();
    const { result, cost } = await measure(() => run(['import', file]));
    return { flights: result.files[0].stored, megabytes: rounded((await size()) - before), ...cost };
  });
}

/** Times the migration on a copy. On the original it is killed after half of that time, and then run again. */
async function migrateTwice({ home, databaseUrl: serverUrl }) {
  const databaseUrl = urlOf(serverUrl, 'history');
  const copyUrl = await createDatabase(serverUrl, 'copy', 'history');
  const run = flightcastIn(home, { env: { DATABASE_URL: databaseUrl } });

  const timed = await withClient(copyUrl, async (rowOf) => {
    const started = performance.now();
    const { ended, lockedAt } = await migrateUntilLocked(home, copyUrl, rowOf);
    while (await isLocked(rowOf)) await sleep(5);
    const lockedMs = performance.now() - lockedAt;
    if ((await ended)[0] !== 0) throw new Error('The migration failed');
    return { ms: performance.now() - started, lockedMs };
  });

  return withClient(databaseUrl, async (rowOf) => {
    const { columns } = await rowOf(
      "SELECT string_agg(attname, ',') AS columns FROM pg_attribute WHERE attrelid = 'flights'::regclass AND attnum > 0",
    );
    const content = () =>
      rowOf(
        `SELECT count(*)::integer AS flights, sum(hashtextextended((${columns})::text, 0)) AS checksum FROM flights`,
      );
    const before = await content();
    const { child, ended } = await migrateUntilLocked(home, databaseUrl, rowOf);
    await sleep(timed.lockedMs / 2);
    child.kill('SIGKILL');
    await ended;
    const afterKill = await content();
    if ((await run(['migrate'])).applied.length === 0)
      throw new Error('The migration ended before it was killed');
    const after = await content();
    if (![afterKill, after].every((state) => isDeepStrictEqual(state, before)))
      throw new Error(`The flights have changed: ${JSON.stringify({ before, afterKill, after })}`);
    const [seconds, flightsLockedSeconds] = [timed.ms, timed.lockedMs].map((ms) => rounded(ms / 1000));
    return { seconds, flightsLockedSeconds, before, afterKill, after };
  });
}

async function migrateUntilLocked(home, databaseUrl, rowOf) {
  const child = start(home, ['migrate'], { env: { DATABASE_URL: databaseUrl } });
  const ended = once(child, 'exit');
  while (!(await isLocked(rowOf))) {
    if (child.exitCode !== null)
      throw new Error('The migration ended before it was seen to lock the flights');
    await sleep(5);
  }
  return { child, ended, lockedAt: performance.now() };
}

/** The migration holds this lock from its change of the table until it commits. */
const isLocked = (rowOf) =>
  rowOf(
    "SELECT FROM pg_locks WHERE relation = 'flights'::regclass AND mode = 'AccessExclusiveLock' AND granted",
  );
