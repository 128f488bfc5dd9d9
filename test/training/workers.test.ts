import { afterEach, beforeEach, describe, expect, it } from 'vitest';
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

  it('gives the same model on two workers as on one, though data changes and a worker dies', async () => {
    const pipeline = await openPipeline(url);
    const alone = await pipeline.train(SEARCH).finally(() => pipeline.close());
    // The leader waits at lock 1 before it takes a fit; a helper at lock 2 before it hands in its second.
    await query(
      url,
      `CREATE FUNCTION wait_for_test() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
         IF NEW.worker = NEW.lease THEN PERFORM pg_advisory_xact_lock_shared(1);
         ELSIF NEW.outcome IS NOT NULL AND (SELECT count(outcome) FROM search_fits) = 1 THEN PERFORM pg_advisory_xact_lock_shared(2);
         END IF;
         RETURN NEW;
       END $$;
       CREATE TRIGGER wait_for_test BEFORE UPDATE ON search_fits FOR EACH ROW EXECUTE FUNCTION wait_for_test()`,
    );
    const [leading, helping] = await Promise.all(
      [1, 2].map((lock) => holdLock(url, `SELECT pg_advisory_xact_lock(${lock})`)),
    );
    const leader = await startWorker();
    const id = await startRun(leader, SEARCH);
    await leading.reached();
    await query(url, 'UPDATE flights SET arrival_delay_minutes = 0');

    const helper = await startWorker({ FLIGHTCAST_THREADS: '2', FLIGHTCAST_TAKEOVER_SECONDS: '600' });
    await helping.reached();
    await helper.stop('SIGKILL');
    await helping.dropWaiting();
    await Promise.all([leading.release(), helping.release()]);

    const { result, holdout, attempts } = await endOfRun(leader, id);
    expect(attempts).toBe(1);
    expect(result.crossValidation).toEqual({ ...alone.result.crossValidation, workers: 2 });
    expect(holdout).toEqual(alone.holdout);
    const [{ content }] = await query(url, "SELECT content FROM run_artifacts WHERE name = 'model.onnx'");
    expect(content.equals(alone.bundle.onnx)).toBe(true);
    expect(await query(url, 'SELECT FROM search_fits')).toEqual([]);
  });
});
