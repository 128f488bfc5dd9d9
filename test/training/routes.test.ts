import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { query } from '../support/database.ts';
import { grpcClient } from '../support/grpc.ts';
import { startServer } from '../support/program.ts';
import { syntheticHistory, trainedDatabase } from '../support/synthetic.ts';
import { endOfRun, holdStoring, SMALL_EXPERIMENT } from '../support/training.ts';

let url, server;
beforeAll(async () => {
  url = await trainedDatabase();
  server = await startServer({ DATABASE_URL: url });
});
afterAll(() => server.stop());

const YAML = { 'content-type': 'application/yaml' };
const openAlerts = async () =>
  (await server.get('/v1/alerts?state=open')).body.items.filter(({ kind }) => kind === 'run_failed');

describe('/v1/experiments', () => {
  it('stores YAML with its comments over a shipped one, until it is deleted', async () => {
    const text = '# ours\nlabel: { thresholdMinutes: 45 }\n';
    const { body } = await server.request('PUT', '/v1/experiments/d2-30', text, YAML);
    expect(body).toMatchObject({
      name: 'd2-30',
      source: 'stored',
      text,
      definition: { label: { thresholdMinutes: 45 } },
    });
    expect((await server.get('/v1/experiments')).body.items.filter(({ name }) => name === 'd2-30')).toEqual([
      body,
    ]);
    expect((await server.request('DELETE', '/v1/experiments/d2-30')).status).toBe(204);
    expect((await server.get('/v1/experiments/d2-30')).body.source).toBe('shipped');
    expect((await server.request('DELETE', '/v1/experiments/d2-30')).status).toBe(409);
  });

  it('refuses wrong ones by key', async () => {
    const misspelt = await server.post('/v1/experiments', { name: 'x', train: { trainRation: 0.5 } });
    expect(misspelt).toMatchObject({ status: 400, body: { field: 'train.trainRation' } });
    const renamed = await server.request('PUT', '/v1/experiments/x', { name: 'y' });
    expect(renamed).toMatchObject({ status: 400, body: { field: 'name' } });
    expect((await server.post('/v1/experiments')).status).toBe(400);
    expect((await server.get('/v1/experiment-schema')).body.properties.train.properties.split.default).toBe(
      'time',
    );
  });
});

describe('/v1/runs/plan', () => {
  const plan = (overrides) => server.post('/v1/runs/plan', { overrides });
  const GRID = { 'model.hyperparameters.maxDepth': [5, 7] };

  it('says whether lists would be searched, and what to set if not, and starts nothing', async () => {
    const searching = { ...GRID, 'train.fast': false, 'train.crossValidation.numFolds': 3 };
    expect((await plan(searching)).body).toEqual({
      experiment: 'default',
      gridPoints: 2,
      folds: 3,
      warnings: [],
    });
    expect((await plan(GRID)).body).toMatchObject({
      gridPoints: 1,
      folds: 0,
      warnings: [expect.stringMatching(/no search.*set train\.fast to false\.$/)],
    });
    expect((await plan({ ...searching, 'train.gridSearch.enabled': false })).body.warnings).toEqual([
      expect.stringMatching(/set train\.gridSearch\.enabled to true\.$/),
    ]);
    expect(await plan({ 'train.fats': true })).toMatchObject({ status: 400, body: { field: 'train.fats' } });
    expect((await server.get('/v1/runs')).body.total).toBe(1);
  });

  it('answers the same over gRPC', async () => {
    const client = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
    const request = { experiment: 'paper' };
    const answer = await client.call('PlanRun', request).finally(() => client.close());
    expect(answer).toEqual((await server.post('/v1/runs/plan', request)).body);
    expect(answer.warnings).not.toEqual([]);
  });
});

describe('/v1/runs', () => {
  it.each([
    [{ experiment: 'defualt' }, 404, /Did you mean default/],
    [{ experiment: 7 }, 400, /experiment must be/],
    [{ overrides: { 'label.rul': 'd2' } }, 400, /Did you mean label\.rule/],
    [{ overrides: { 'data.from': '2030-01-01' } }, 409, /found 0 within data\.from/],
  ])('refuses %j before queueing it', async (request, status, detail) => {
    expect(await server.post('/v1/runs', request)).toMatchObject({
      status,
      body: { detail: expect.stringMatching(detail) },
    });
    expect((await server.get('/v1/runs')).body.total).toBe(1);
  });

  it('fails a run that its labels rule out, with the counts and an alert', async () => {
    const { body } = await server.post('/v1/runs', {
      experiment: SMALL_EXPERIMENT,
      overrides: { 'label.thresholdMinutes': 1400 },
    });
    const run = await endOfRun(server, body.id);
    expect(run).toMatchObject({
      status: 'failed',
      attempts: 1,
      error: expect.stringMatching(/0 delayed and \d+ on-time/),
    });
    expect(run.rowCounts[0]).toEqual({ step: 'Stored flights', rows: 4200 });
    expect(await openAlerts()).toMatchObject([{ subject: 'small', details: { runId: run.id } }]);
  });

  it('cancels a run at the last moment and one behind it, and keeps nothing of them', async () => {
    const storing = await holdStoring(url);
    const start = async () => (await server.post('/v1/runs', { experiment: SMALL_EXPERIMENT })).body.id;
    const [running, queued] = [await start(), await start()];
    await storing.reached();
    await expect
      .poll(async () => (await server.get(`/v1/runs/${running}`)).body.progress)
      .toMatchObject({
        step: 'Storing',
        secondsRemaining: expect.any(Number),
      });
    for (const id of [queued, running])
      expect((await server.post(`/v1/runs/${id}/cancel`)).body.status).toBe('cancelled');
    await storing.release();
    await expect.poll(() => server.output.stderr).toContain('"status":"cancelled"');
    expect(await query(url, "SELECT FROM model_versions WHERE name = 'small'")).toEqual([]);
    expect((await server.get(`/v1/runs/${queued}`)).body).toMatchObject({
      status: 'cancelled',
      startedAt: null,
    });
    expect((await server.post('/v1/runs/1/cancel')).status).toBe(409);
  });

  it('starts one run for one idempotency key, and serves its results and files', async () => {
    await server.post('/v1/experiments', { ...SMALL_EXPERIMENT, description: '<script>alert(1)</script>' });
    const start = (experiment) => server.post('/v1/runs', { experiment }, { 'idempotency-key': 'once' });
    const [first, second] = await Promise.all([start('small'), start('small')]);
    const { id } = first.body;
    expect([first.status, second.status, second.body.id]).toEqual([202, 202, id]);
    expect(first.headers.get('location')).toBe(`/v1/runs/${id}`);
    expect((await start('default')).status).toBe(409);

    const run = await endOfRun(server, id);
    expect(run).toMatchObject({
      status: 'succeeded',
      trigger: 'api',
      modelVersion: 1,
      progress: { fraction: 1 },
    });
    expect(run.timings.map(({ step }) => step)).toContain('Building features');
    expect(await openAlerts()).toEqual([]);
    expect((await server.get('/v1/runs?experiment=small&status=succeeded')).body.items).toMatchObject([
      { id, holdout: run.holdout },
    ]);

    const page = await server.get(`/v1/runs/${id}/artifacts/report.html`);
    expect(page.headers.get('content-security-policy')).toContain('sandbox');
    expect(page.body).toContain('&#60;script&#62;alert(1)');
    expect(page.body).not.toMatch(/<script|(src|href)="(?!#)/);
    expect((await server.get(`/v1/runs/${id}/artifacts`)).body.items).toContainEqual(
      expect.objectContaining({ name: 'roc.svg', mediaType: 'image/svg+xml' }),
    );
    expect((await server.get(`/v1/runs/${id}/artifacts/other.csv`)).status).toBe(404);

    const { settings, metrics } = (await server.get(`/v1/runs/compare?ids=1,${id}`)).body;
    expect(settings).toContainEqual({ key: 'name', values: ['default', 'small'] });
    expect(settings.map(({ key }) => key)).not.toContain('label.rule');
    expect(metrics.find(({ key }) => key === 'aucRoc').values[1]).toBe(run.holdout.aucRoc);
    expect((await server.get('/v1/runs/compare?ids=1,x')).status).toBe(400);
  });
});

describe('/v1/profile', () => {
  it('gives completeness, causes and delay rates', async () => {
    const { flights } = syntheticHistory();
    const arrived = flights.filter(({ cancelled }) => !cancelled);
    const late = (some) => some.filter(({ arrivalDelayMinutes }) => arrivalDelayMinutes >= 30);
    const { body } = await server.get('/v1/profile?thresholdMinutes=30');
    const rates = Object.fromEntries(
      body.delayRates.map(({ by, values }) => [
        by,
        Object.fromEntries(values.map((row) => [row.value, row])),
      ]),
    );
    expect(body).toMatchObject({
      arrived: arrived.length,
      delayed: late(arrived).length,
      cancelled: 4200 - arrived.length,
    });
    expect(body.flights.completeness).toContainEqual({ column: 'distanceMiles', present: 0, share: 0 });
    expect(body.causes.find(({ cause }) => cause === 'nas').minutes).toBe(
      late(arrived).reduce((sum, flight) => sum + flight.nasDelayMinutes, 0),
    );
    expect(rates.origin.ORD.delayed).toBe(late(arrived.filter(({ origin }) => origin === 'ORD')).length);
    expect(rates.month.Jun.flights).toBe(arrived.length);
    // The first flights leave at 11:00 UTC, which is 05:00 in Denver.
    expect(Object.keys(rates.hour).sort()[0]).toBe('05');
    expect(rates.originWeather.thunder.rate).toBeGreaterThan(2 * rates.originWeather.none.rate);
  });

  it('takes a period, which may be empty', async () => {
    expect((await server.get('/v1/profile?from=2030-01-01')).body).toMatchObject({
      flights: { rows: 0, from: null },
      delayRates: [],
    });
    expect(await server.get('/v1/profile?to=soon')).toMatchObject({ status: 400, body: { field: 'to' } });
  });
});
