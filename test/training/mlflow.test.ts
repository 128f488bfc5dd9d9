import { buffer } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startLoopback } from '../support/loopback.ts';
import { flightcastJson, startServer } from '../support/program.ts';
import { SMALL_MODEL, syntheticDatabase } from '../support/synthetic.ts';
import { endOfRun } from '../support/training.ts';

let mlflow, env, failsAt;
const experiments = new Set();
const runs = [];

/** Answers as MLflow does, within its limits on batches and keys. */
function answer(route, url, body) {
  const run = runs[body.run_id ?? url.searchParams.get('run_id')];
  const info = (id) => ({
    run: { info: { run_id: String(id), artifact_uri: `mlflow-artifacts:/1/${id}/artifacts` } },
  });
  switch (route) {
    case 'experiments/get-by-name':
      return experiments.has(url.searchParams.get('experiment_name'))
        ? { experiment: { experiment_id: '1' } }
        : 404;
    case 'experiments/create':
      return experiments.add(body.name) && { experiment_id: '1' };
    case 'runs/create':
      return info(runs.push({ params: [], tags: [], metrics: [], files: {} }) - 1);
    case 'runs/get':
      return info(runs.indexOf(run));
    case 'runs/update':
      return Object.assign(run, { status: body.status }) && {};
    case 'runs/log-batch': {
      const items = [...body.params, ...body.tags, ...body.metrics];
      const isTooMuch = items.length > 1000 || body.params.length > 100 || body.tags.length > 100;
      if (isTooMuch || items.some(({ key }) => !/^[/\w.\- ]{1,250}$/.test(key))) return 400;
      for (const kind of ['params', 'tags', 'metrics']) run[kind].push(...body[kind]);
      return {};
    }
  }
  return 404;
}

beforeAll(async () => {
  mlflow = await startLoopback(async (url, request, response) => {
    const content = await buffer(request);
    const [, id, file] = /mlflow-artifacts\/artifacts\/1\/(\d+)\/artifacts\/(.+)/.exec(url.pathname) ?? [];
    if (request.headers.authorization !== 'Bearer token') return response.writeHead(401).end();
    if (failsAt && url.pathname.endsWith(failsAt)) return response.writeHead(503).end();
    if (file) runs[id].files[file] = content;
    const reply = file
      ? {}
      : answer(url.pathname.replace('/api/2.0/mlflow/', ''), url, JSON.parse(content.toString() || '{}'));
    response.writeHead(typeof reply === 'number' ? reply : 200).end(JSON.stringify(reply));
  });
  env = {
    DATABASE_URL: await syntheticDatabase(),
    MLFLOW_TRACKING_URI: mlflow.url,
    MLFLOW_TRACKING_TOKEN: 'token',
  };
});
afterAll(() => mlflow.close());

it('lets a run succeed while MLflow fails, and has a worker complete the same MLflow run', async () => {
  failsAt = 'log-batch';
  const folds = ['--set', 'train.fast=false', '--set', 'train.crossValidation.numFolds=2'];
  const { holdout, crossValidation, data } = await flightcastJson(['train', ...SMALL_MODEL, ...folds], env);
  expect(runs).toMatchObject([{ metrics: [] }]);

  failsAt = undefined;
  const server = await startServer(env);
  try {
    await expect.poll(() => Object.keys(runs[0].files)).toContain('model.zip');
    const [{ status, params, tags, metrics, files }] = runs;
    expect([runs.length, status]).toEqual([1, 'FINISHED']);
    expect(params).toContainEqual({ key: 'best.maxIter', value: '40' });
    expect(tags).toContainEqual({ key: 'dataset.fingerprint', value: data.fingerprint });
    const valuesOf = (key) => metrics.filter((metric) => metric.key === key).map(({ value }) => value);
    expect(valuesOf('holdout.aucRoc')).toEqual([holdout.aucRoc]);
    expect(valuesOf('cv.fold.f1')).toEqual(crossValidation.best.folds.map(({ f1 }) => f1));
    expect(files['report.html'].toString()).toContain('<h1>Run 1');

    const { body } = await server.post('/v1/runs', { overrides: { 'label.thresholdMinutes': 1400 } });
    await endOfRun(server, body.id);
    await expect.poll(() => runs[1]?.status).toBe('FAILED');
  } finally {
    await server.stop();
  }
});
