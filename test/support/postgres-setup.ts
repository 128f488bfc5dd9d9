import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import pg from 'pg';

/** One real Postgres for the whole run. Each test file makes its own databases in it. */
export default async function setup(project) {
  // Vitest loads all set-up files before it runs the first, which is the one that compiles this module.
  const { leaseEmbeddedPostgres } = await import('#src/platform/database/embedded/embedded-postgres.js');
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'flightcast-test-'));
  const lease = await leaseEmbeddedPostgres(path.join(scratch, 'home'));
  const client = new pg.Client(lease.url);
  await client.connect();
  await client.query('ALTER SYSTEM SET fsync = off');
  await client.query('SELECT pg_reload_conf()');
  await client.end();
  project.provide('postgresUrl', lease.url);
  project.provide('scratch', scratch);
  return async () => {
    await lease.release();
    fs.rmSync(scratch, { recursive: true, force: true });
  };
}
