import { randomBytes, randomUUID } from 'node:crypto';
import { afterEach, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { SearchRepository } from '#src/training/execution/search.repository.js';
import { query } from '../support/database.ts';
import { startServer } from '../support/program.ts';
import { syntheticDatabase } from '../support/synthetic.ts';
import { endOfRun, holdLock, holdStoring, openPipeline, SMALL_EXPERIMENT } from '../support/training.ts';

let url;
const servers = [];
beforeEach(async () => (url = await syntheticDatabase()));
afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop('SIGKILL'))));

async function startWorker(env = {}) {
  const server = await startServer({
    DATABASE_URL: url,
    FLIGHTCAST_TAKEOVER_SECONDS: '3',
    FLIGHTCAST_THREADS: '1',
    ...env,
  });
  servers.push(server);
  return server;
}

const startRun = async (server, overrides = {}) =>
  (await server.post('/v1/runs', { experiment: SMALL_EXPERIMENT, overrides })).body.id;

describe('a run', () => {
  it('outlives kill -9 and a shutdown, and stores its model once', async () => {
    const storing = await holdStoring(url);
    const first = await startWorker();
    const id = await startRun(first);
    await storing.reached();
    // This also waits for the training process, which shares the server's stderr.
    await first.stop('SIGKILL');
    await storing.dropWaiting();
    expect(await query(url, 'SELECT FROM model_versions')).toEqual([]);

    const second = await startWorker();
    await storing.reached();
    expect((await second.stop()).exitCode).toBe(0);
    expect(await query(url, 'SELECT status, attempts FROM runs')).toEqual([
      { status: 'queued', attempts: 1 },
    ]);
    await storing.release();

    const run = await endOfRun(await startWorker(), id);
    expect(run).toMatchObject({ status: 'succeeded', attempts: 2, modelVersion: 1 });
  });

  it('fails with an alert when its last attempt dies, or when it takes too long', async () => {
    await query(
      url,
      `INSERT INTO runs (experiment, definition, trigger, request_sha256, status, attempts, lease, heartbeat_at)
       VALUES ('lost', '{}', 'api', '', 'running', 3, gen_random_uuid(), now())`,
    );
    const server = await startWorker({ FLIGHTCAST_RUN_LIMIT_HOURS: '0.0001' });
    const storing = await holdStoring(url);
    const slow = await endOfRun(server, await startRun(server)).finally(storing.release);
    expect(slow).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('FLIGHTCAST_RUN_LIMIT_HOURS'),
    });
    expect(await endOfRun(server, 1)).toMatchObject({
      status: 'failed',
      error: expect.stringContaining('last of 3 attempts'),
    });
    const alerts = await query(url, "SELECT subject FROM alerts WHERE kind = 'run_failed' ORDER BY 1");
    expect(alerts).toEqual([{ subject: 'lost' }, { subject: 'small' }]);
  });
});

describe('a search', () => {
  const SEARCH = {
    'train.fast': false,
    'train.crossValidation.numFolds': 4,
    'model.hyperparameters.maxDepth': [2, 3],
  };

  const blobs = () => query(url, 'SELECT DISTINCT name FROM search_blobs');
  const fitJobs = (state) =>
    query(url, `SELECT FROM pgboss.job WHERE name LIKE 'fit-%' AND state = '${state}'`);
  const PATIENCE = { timeout: 150_000 };

  let alone;
  beforeAll(async () => {
    const pipeline = await openPipeline(await syntheticDatabase());
    alone = await pipeline.train(SEARCH).finally(() => pipeline.close());
  });

  async function expectSameModel({ result, holdout }, workers) {
    expect(result.crossValidation).toEqual({ ...alone.result.crossValidation, workers });
    expect(holdout).toEqual(alone.holdout);
    const [{ content }] = await query(url, "SELECT content FROM run_artifacts WHERE name = 'model.onnx'");
    expect(content.equals(alone.bundle.onnx)).toBe(true);
  }

  /** Starts a search of four fits, whose leader waits before its first fit and again before its second. */
  async function startSearch() {
    const leader = await startWorker();
    await expect.poll(() => query(url, "SELECT FROM pgboss.queue WHERE name LIKE 'fit-%'")).toHaveLength(1);
    await query(
      url,
      `CREATE FUNCTION hold_leader() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         PERFORM pg_advisory_xact_lock_shared(CASE NEW.data ->> 'fit' WHEN '3' THEN 1 ELSE 2 END);
         RETURN NEW;
       END $$;
       CREATE TRIGGER hold_leader BEFORE UPDATE ON pgboss.job FOR EACH ROW
         WHEN (NEW.state = 'cancelled') EXECUTE FUNCTION hold_leader();
       CREATE FUNCTION hold_helper() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         PERFORM pg_advisory_xact_lock_shared(3);
         RETURN NEW;
       END $$;
       CREATE TRIGGER hold_helper BEFORE INSERT ON search_blobs FOR EACH ROW
         WHEN (NEW.name = 'fit 0') EXECUTE FUNCTION hold_helper()`,
    );
    const [firstFit, secondFit] = await Promise.all(
      [1, 2].map((lock) => holdLock(url, `SELECT pg_advisory_xact_lock(${lock})`)),
    );
    const id = await startRun(leader, SEARCH);
    await firstFit.reached();
    return { leader, id, firstFit, secondFit };
  }

  /** Goes on until a helper has handed in one fit and waits to hand in its second. */
  async function startSharedSearch({ beforeStart, ...helperEnv }) {
    const search = await startSearch();
    await beforeStart?.();
    const handingIn = await holdLock(url, 'SELECT pg_advisory_xact_lock(3)');
    const helper = await startWorker({ FLIGHTCAST_THREADS: '2', ...helperEnv });
    await expect.poll(() => fitJobs('active'), PATIENCE).toHaveLength(1);
    await search.firstFit.release();
    await Promise.all([search.secondFit.reached(), handingIn.reached()]);
    expect(await blobs()).toEqual(expect.arrayContaining([{ name: 'input' }, { name: 'fit 2' }]));
    const release = () => Promise.all([search.secondFit.release(), handingIn.release()]);
    return { ...search, helper, handingIn, release };
  }

  it('holds no snapshot while it fits, and stores no rows when there is no other worker', async () => {
    const { leader, id, firstFit, secondFit } = await startSearch();
    await query(url, 'ALTER TABLE search_blobs ADD CONSTRAINT nothing_is_stored CHECK (false)');
    await firstFit.release();
    await secondFit.reached();
    // Heartbeats come and go, and the one statement that the test holds up is left out.
    const holdingBackVacuum = `SELECT query FROM pg_stat_activity
      WHERE datname = current_database() AND application_name LIKE 'flightcast%'
        AND wait_event IS DISTINCT FROM 'advisory' AND (xact_start IS NOT NULL OR backend_xmin IS NOT NULL)`;
    await expect.poll(() => query(url, holdingBackVacuum)).toEqual([]);
    await query(url, 'DELETE FROM flights; DELETE FROM observations');
    await secondFit.release();
    await expectSameModel(await endOfRun(leader, id), 1);
  });

  it('gives the same model on two workers as on one, though data changes and a worker dies', async () => {
    const { leader, id, helper, handingIn, release } = await startSharedSearch({
      FLIGHTCAST_TAKEOVER_SECONDS: '600',
      beforeStart: () => query(url, 'UPDATE flights SET arrival_delay_minutes = 0'),
    });
    await helper.stop('SIGKILL');
    await handingIn.dropWaiting();
    await release();

    const run = await endOfRun(leader, id);
    expect(run.attempts).toBe(1);
    await expectSameModel(run, 2);
    expect(await blobs()).toEqual([]);
  });

  it('passes to the helper when its leader dies, and leaves no rows or jobs behind', async () => {
    const { leader, id, helper, secondFit, release } = await startSharedSearch({
      FLIGHTCAST_TAKEOVER_SECONDS: '8',
    });
    await leader.stop('SIGKILL');
    await secondFit.dropWaiting();
    await release();

    const run = await endOfRun(helper, id);
    expect(run.attempts).toBe(2);
    await expectSameModel(run, 1);
    expect(await blobs()).toEqual([]);
    await expect.poll(() => fitJobs('created')).toEqual([]);
  });

  it('stops its helper and leaves no rows behind when it is cancelled', async () => {
    const { leader, id, release } = await startSharedSearch({ FLIGHTCAST_TAKEOVER_SECONDS: '600' });
    expect((await leader.post(`/v1/runs/${id}/cancel`)).body.status).toBe('cancelled');
    await expect.poll(() => fitJobs('active')).toEqual([]);
    await release();
    await expect.poll(blobs).toEqual([]);
  });

  it('passes a large blob in parts, and never reads one that lacks a part', async () => {
    const { context, close } = await openPipeline(url);
    const store = context.get(SearchRepository);
    const [lease, content] = [randomUUID(), randomBytes(9 * 2 ** 20)];
    await store.write(lease, 'large', content);
    expect((await store.read(lease, 'large')).equals(content)).toBe(true);
    expect(await store.has(lease, 'large')).toBe(true);
    expect(await query(url, 'DELETE FROM search_blobs WHERE part = 2 RETURNING parts')).toEqual([
      { parts: 3 },
    ]);
    expect([await store.has(lease, 'large'), await store.read(lease, 'large')]).toEqual([false, undefined]);
    await close();
  });
});
