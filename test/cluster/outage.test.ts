import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { encodeBundle } from '#src/models/bundle.js';
import { Cluster } from '#src/platform/database/embedded/cluster.js';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { BUNDLE_TYPE, trainedBundle } from '../models/variants.ts';
import { scratchFolder } from '../support/files.ts';
import { flightcastJson, startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { countOf, failuresOf, keepAsking, metricOf, PATIENCE, STEADY, upcomingFlight } from './support.ts';

const OUTAGE_MS = 30_000;
const BUFFER_MB = 1;
let lease, postgres, env, server;

beforeAll(async () => {
  const home = scratchFolder();
  [lease, postgres] = [await leaseEmbeddedPostgres(home), new Cluster(home)];
  env = {
    DATABASE_URL: lease.url,
    FLIGHTCAST_ADMIN_KEY: 'an-admin-key-for-this-test-only-0123456789',
    ...STEADY,
  };
  server = await startServer({ ...env, FLIGHTCAST_PREDICTION_LOG_BUFFER_MB: String(BUFFER_MB) });
  const bundle = encodeBundle(await trainedBundle(await trainedDatabase()));
  for (let version = 1; version <= 2; version++)
    await server.post('/v1/models/default/versions', bundle, BUNDLE_TYPE);
});
afterAll(async () => {
  await server.stop();
  await lease.release();
});

const logMetric = (name) => metricOf(server, `flightcast_prediction_log_${name}`);

it('predicts through 30 s without Postgres, refuses writes, and recovers by itself', async () => {
  await expect.poll(async () => (await server.get('/health/ready')).status).toBe(200);
  const load = keepAsking(server, upcomingFlight(), { pauseMs: 20 });
  await expect.poll(() => logMetric('written_total')).toBeGreaterThan(0);
  await postgres.stop();
  const stoppedAt = Date.now();

  const writes = [
    ['POST', '/v1/models/default/promote', { version: 2 }],
    ['POST', '/v1/runs', {}],
    ['POST', '/v1/flights', { flights: [{ ...upcomingFlight(), flightNumber: '1' }] }],
    ['PUT', '/v1/schedules/default/drift', { enabled: false }],
  ];
  for (const write of writes) expect((await server.request(...write)).status, write[1]).toBe(503);
  const batch = await server.post('/v1/predictions/batch', { flights: Array(1000).fill(upcomingFlight()) });
  expect(batch.body.results.filter(({ id }) => id)).toHaveLength(1000);
  await sleep(stoppedAt + OUTAGE_MS - Date.now());
  expect((await server.get('/health/ready')).status).toBe(200);
  expect(await logMetric('buffered_rows')).toBeLessThan((BUFFER_MB * 2 ** 20) / 500);
  expect(load.answers.at(-1).startedAt - stoppedAt).toBeGreaterThan(OUTAGE_MS / 2);

  await postgres.start();
  await flightcastJson(['promote', 'default', '2'], env);
  await expect.poll(() => load.answers.at(-1).body.model?.version).toBe(2);
  await load.stop();
  expect(failuresOf(load)).toEqual([]);

  await expect.poll(() => logMetric('buffered_rows')).toBe(0);
  const [stored, dropped] = [await countOf(lease.url, 'predictions'), await logMetric('dropped_total')];
  expect(dropped).toBeGreaterThan(0);
  expect(stored + dropped).toBe(load.answers.length + 1000);

  await server.request('PUT', '/v1/schedules/default/retrain', { cron: '*/5 * * * * *' });
  const outcome = async () => (await server.get('/v1/schedules/default/retrain')).body.lastOutcome;
  await expect.poll(outcome, PATIENCE).toBe('Started no run: there are no flights yet');
});
