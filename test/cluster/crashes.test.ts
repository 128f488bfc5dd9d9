import { afterEach, expect, it } from 'vitest';
import { createDatabase, query } from '../support/database.ts';
import { writeScratchFile } from '../support/files.ts';
import { flightcast, flightcastJson, startProgram, startServer } from '../support/program.ts';
import { syntheticDatabase, trainedDatabase } from '../support/synthetic.ts';
import {
  blockOn,
  countOf,
  keepAsking,
  metricOf,
  PATIENCE,
  SMALL_EXPERIMENT,
  STEADY,
  upcomingFlight,
} from './support.ts';

const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop())));

async function serve(databaseUrl) {
  servers.push(await startServer({ DATABASE_URL: databaseUrl, FLIGHTCAST_TAKEOVER_SECONDS: '5', ...STEADY }));
  return servers.at(-1);
}

it('kill -9 during an import stores nothing, and the next import stores all', async () => {
  const csv = (await flightcast(['export', 'flights'], { DATABASE_URL: await syntheticDatabase() })).stdout;
  const file = writeScratchFile('flights.csv', csv);
  const env = { DATABASE_URL: await createDatabase() };
  await flightcastJson(['migrate'], env);
  // The last step of an import, after all its rows are written.
  const block = await blockOn(
    env.DATABASE_URL,
    "SELECT FROM data_revisions WHERE kind = 'flights' FOR UPDATE",
  );
  const { child, ended } = startProgram(['import', file], env);
  await block.reached();
  child.kill('SIGKILL');
  await ended;
  await block.release();
  expect([await countOf(env.DATABASE_URL, 'flights'), await countOf(env.DATABASE_URL, 'imports')]).toEqual([
    0, 0,
  ]);

  expect((await flightcastJson(['import', file], env)).files).toMatchObject([
    { stored: 4200, duplicates: 0 },
  ]);
  expect(await countOf(env.DATABASE_URL, 'flights')).toBe(4200);
});

it('kill -9 during training stores no version, and the run ends after a restart', async () => {
  const databaseUrl = await syntheticDatabase();
  const first = await serve(databaseUrl);
  // The version is inserted by then, and the model's row is not.
  const block = await blockOn(databaseUrl, 'LOCK TABLE models IN SHARE MODE');
  const { id } = (await first.post('/v1/runs', { experiment: SMALL_EXPERIMENT })).body;
  await block.reached();
  await first.stop('SIGKILL');
  await block.release();
  for (const table of ['model_versions', 'models', 'run_artifacts'])
    expect(await countOf(databaseUrl, table)).toBe(0);

  const second = await serve(databaseUrl);
  const run = async () => (await second.get(`/v1/runs/${id}`)).body;
  await expect.poll(run, PATIENCE).toMatchObject({ status: 'succeeded', attempts: 2, modelVersion: 1 });
  expect((await second.post('/v1/predictions', { ...upcomingFlight(), model: 'small' })).status).toBe(200);
});

it('kill -9 during a promotion changes nothing, and a worker finishes it after a restart', async () => {
  const databaseUrl = await trainedDatabase();
  const states = async () =>
    (await query(databaseUrl, 'SELECT state FROM model_versions ORDER BY version')).map(({ state }) => state);
  const first = await serve(databaseUrl);
  const { definition } = (await first.get('/v1/runs/1')).body;
  // The decision and both versions' new states are written by then.
  const block = await blockOn(databaseUrl, 'SELECT FROM models FOR UPDATE');
  await first.post('/v1/runs', { experiment: definition });
  await block.reached();
  await first.stop('SIGKILL');
  await block.release();
  expect([await states(), await countOf(databaseUrl, 'model_events')]).toEqual([['serving', 'candidate'], 1]);

  const second = await serve(databaseUrl);
  const served = async () => (await second.post('/v1/predictions', upcomingFlight())).body.model.version;
  await expect.poll(served, PATIENCE).toBe(2);
  expect([await states(), await countOf(databaseUrl, 'model_events')]).toEqual([['retired', 'serving'], 2]);
});

it('SIGTERM finishes the requests under way, and logs every answer', async () => {
  const databaseUrl = await trainedDatabase();
  const server = await serve(databaseUrl);
  const load = keepAsking(server, upcomingFlight(), { clients: 4 });
  await expect.poll(() => metricOf(server, 'flightcast_prediction_log_written_total')).toBeGreaterThan(0);
  // A request about the past reads history, so this one is still under way when the signal comes.
  const block = await blockOn(databaseUrl, 'LOCK TABLE observations');
  const past = { ...upcomingFlight(), scheduledDeparture: '2023-06-10T15:00Z', asOf: '2023-06-10T13:00Z' };
  const slow = server.post('/v1/predictions', past);
  await block.reached();

  const stopped = server.stop();
  await expect.poll(() => server.output.stderr).toContain('Shutting down');
  await load.stop();
  await block.release();
  expect([(await slow).status, (await stopped).exitCode]).toEqual([200, 0]);
  const answered = [await slow, ...load.answers]
    .filter(({ status }) => status === 200)
    .map(({ body }) => body.id);
  const logged = (await query(databaseUrl, 'SELECT id FROM predictions')).map(({ id }) => id);
  expect(logged.sort()).toEqual(answered.sort());
});
