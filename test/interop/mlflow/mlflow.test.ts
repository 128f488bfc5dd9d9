import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { scratchFolder } from '../../support/files.ts';
import { startLoopback } from '../../support/loopback.ts';
import { flightcastJson } from '../../support/program.ts';
import { python, runPython } from '../../support/python.ts';
import { SMALL_MODEL, syntheticDatabase } from '../../support/synthetic.ts';

const OFFLINE = {
  MLFLOW_DISABLE_TELEMETRY: 'true',
  DO_NOT_TRACK: 'true',
  MLFLOW_SERVER_ENABLE_JOB_EXECUTION: 'false',
};
let server, ended, trackingUri;

beforeAll(async () => {
  const portFinder = await startLoopback(() => {});
  await portFinder.close();
  trackingUri = portFinder.url;
  const flags = ['--host', '127.0.0.1', '--port', new URL(trackingUri).port, '--workers', '1'];
  server = spawn(
    await python(),
    ['-m', 'mlflow', 'server', ...flags, '--backend-store-uri', 'sqlite:///mlflow.db'],
    {
      cwd: scratchFolder(),
      env: { ...process.env, ...OFFLINE },
      stdio: 'ignore',
      // Its own process group, so that its workers end with it.
      detached: true,
    },
  );
  ended = once(server, 'exit');
}, 900_000);

afterAll(async () => {
  process.kill(-server.pid, 'SIGKILL');
  await ended;
});

it('leaves a run, its figures and its files on a real MLflow server', async () => {
  await expect
    .poll(async () => (await fetch(`${trackingUri}/health`)).status, { timeout: 300_000, interval: 500 })
    .toBe(200);
  const env = { DATABASE_URL: await syntheticDatabase(), MLFLOW_TRACKING_URI: trackingUri };
  const search = [
    'train.fast=false',
    'train.crossValidation.numFolds=2',
    'model.hyperparameters.maxDepth=[2,3]',
  ];
  const trained = await flightcastJson(
    ['train', ...SMALL_MODEL, ...search.flatMap((setting) => ['--set', setting])],
    env,
  );
  const { mlflowRunId: runId } = await flightcastJson(['runs', 'show', '1'], env);
  const { files } = await flightcastJson(['report', '1', '--out', scratchFolder()], env);

  const found = await runPython(
    packagePath('test/interop/mlflow/read_run.py'),
    { trackingUri, runId },
    OFFLINE,
  );
  const [first, second] = trained.crossValidation.best.folds;
  const [top] = trained.importances;
  expect(found).toMatchObject({
    experiment: 'flightcast-default',
    status: 'FINISHED',
    params: {
      'model.hyperparameters.maxDepth': '[2,3]',
      'best.maxDepth': String(trained.hyperparameters.maxDepth),
    },
    tags: { 'dataset.fingerprint': trained.data.fingerprint, 'model.version': '1' },
    metrics: { 'holdout.aucRoc': trained.holdout.aucRoc, [`importance.${top.feature}`]: top.importance },
    foldAreas: { 1: first.aucRoc, 2: second.aucRoc },
    summary: expect.stringContaining(trained.holdout.aucRoc.toFixed(4)),
  });
  expect(found.artifacts.sort()).toEqual(files.sort());
});
