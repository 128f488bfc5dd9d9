import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { encodeBundle } from '#src/models/bundle.js';
import { BUNDLE_TYPE, gloomy, requestFor, trainedBundle } from '../models/variants.ts';
import { grpcClient } from '../support/grpc.ts';
import { flightcast, startServer } from '../support/program.ts';
import {
  storeHistory,
  SYNTHETIC_DAYS,
  SYNTHETIC_START,
  syntheticHistory,
  trainedDatabase,
} from '../support/synthetic.ts';

const START = SYNTHETIC_START + (SYNTHETIC_DAYS + 2) * DAY;
const LATER = syntheticHistory({ seed: 2, start: START, days: 5 });
let env, server;

beforeAll(async () => {
  env = { DATABASE_URL: await trainedDatabase(), FLIGHTCAST_ROLE: 'api' };
  server = await startServer(env);
});
afterAll(() => server.stop());

const get = async (route) => (await server.get(route)).body;
const check = async (request = {}) => (await server.post('/v1/drift-reports', request)).body;
const logged = (id) => expect.poll(async () => (await server.get(`/v1/predictions/${id}`)).status).toBe(200);

async function ask(flights, fields = {}) {
  const { results } = (
    await server.post('/v1/predictions/batch', {
      flights: flights.map((flight) => requestFor(flight, fields)),
    })
  ).body;
  await logged(results.at(-1).id);
  return results;
}

it('has not enough data without traffic', async () => {
  const { exitCode, stdout } = await flightcast(['drift'], env);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('not enough data')]);
});

it('logs a prediction with its inputs, and joins the outcome when that arrives', async () => {
  const flight = LATER.flights.find(({ arrivalDelayMinutes }) => arrivalDelayMinutes > 30);
  await storeHistory(env.DATABASE_URL, { observations: LATER.observations });
  const [{ id, probability, model }] = await ask([flight]);
  const features = { carrier: flight.carrier, leadMinutes: 120, originAltimeterHpa_0h: 1015 };
  expect(await get(`/v1/predictions/${id}`)).toMatchObject({ probability, model, features, outcome: null });

  await storeHistory(env.DATABASE_URL, { flights: LATER.flights });
  const outcome = { delayed: true, arrivalDelayMinutes: flight.arrivalDelayMinutes };
  expect((await get(`/v1/predictions/${id}`)).outcome).toMatchObject(outcome);
  const [withoutNumber] = await ask([flight], { flightNumber: undefined });
  const { items, total } = await get(`/v1/predictions?origin=${flight.origin.toLowerCase()}&limit=1`);
  expect([items, total]).toMatchObject([[{ id: withoutNumber.id, outcome }], 2]);
  expect((await get('/v1/predictions?to=2020-01-01')).total).toBe(0);
});

it('compares a shadow with the serving version on the same outcomes', async () => {
  const candidate = encodeBundle(gloomy(await trainedBundle(env.DATABASE_URL)));
  await server.post('/v1/models/default/versions', candidate, BUNDLE_TYPE);
  await server.request('PUT', '/v1/models/default/shadow', { version: 2 });
  const flights = LATER.flights.slice(210);
  const results = await ask(flights);
  expect(new Set(results.map(({ model }) => model.version))).toEqual(new Set([1]));

  const errors = flights.flatMap(({ cancelled, arrivalDelayMinutes }, i) =>
    cancelled ? [] : (results[i].probability - Number(arrivalDelayMinutes >= 15)) ** 2,
  );
  const { shadow, daily } = await get('/v1/models/default/quality');
  expect(shadow).toMatchObject({ version: 2, rows: flights.length, serving: { rows: errors.length } });
  expect(shadow.serving.brier).toBeCloseTo(errors.reduce((sum, error) => sum + error) / errors.length, 9);
  expect(shadow.shadow.brier).toBeGreaterThan(shadow.serving.brier);
  expect(daily.at(-2).day).toBe('2023-06-27');
});

it('finds usual traffic stable, then names a new carrier and raises an alert', async () => {
  const usual = await check();
  expect(usual).toMatchObject({ source: 'live', status: 'stable', findings: [] });
  expect(usual.performance.realised.aucRoc).toBeGreaterThan(0.65);

  await ask(
    LATER.flights.filter((_, i) => i % 15 === 0),
    { carrier: 'ZZ' },
  );
  const drifted = await check();
  expect(drifted).toMatchObject({ status: 'drift', findings: [{ kind: 'unseen', subject: 'ZZ' }] });
  expect(await get(`/v1/drift-reports/${drifted.id}`)).toEqual(drifted);
  expect((await get('/v1/drift-reports?status=drift')).items).toMatchObject([{ id: drifted.id }]);
  expect((await get('/v1/alerts?state=open')).items).toMatchObject([
    { kind: 'drift', details: { reportId: drifted.id } },
  ]);
});

it('checks an imported period, which says nothing about later drift', async () => {
  const client = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
  const report = await client.call('CreateDriftReport', { from: '2023-06-23', to: '2023-06-28' });
  expect(report).toMatchObject({
    source: 'history',
    status: 'stable',
    rows: 1050,
    to: '2023-06-29T00:00:00.000Z',
  });
  expect(await get(`/v1/drift-reports/${report.id}`)).toMatchObject({ score: { psi: report.score.psi } });
  expect((await client.call('GetDriftReport', report)).features).toEqual(report.features);
  expect((await client.call('ListDriftReports', { source: 'history' })).items).toMatchObject([
    { id: report.id },
  ]);
  client.close();
  expect((await get('/v1/alerts?state=open')).total).toBe(1);
});

it('keeps the live alert through an older drifting week and then a stable one', async () => {
  const { items } = await get('/v1/alerts?state=open');
  const { flights, observations } = syntheticHistory({ seed: 3, start: START - 40 * DAY, days: 5 });
  const renamed = flights.map((flight, i) => (i % 10 === 0 ? { ...flight, carrier: 'YY' } : flight));
  await storeHistory(env.DATABASE_URL, { flights: renamed, observations });
  expect((await check({ from: new Date(START - 40 * DAY).toISOString() })).status).toBe('drift');
  expect((await check({ from: '2023-06-23', to: '2023-06-28' })).status).toBe('stable');
  expect((await get('/v1/alerts?state=open')).items).toEqual(items);
});

it.each([
  [{ from: '12/01/2023' }, 'from'],
  [{ to: '2023-02-30' }, 'to'],
  [{ from: '2023-06-05', to: '2023-06-01' }, 'from'],
  [{ from: '2020-01-01', to: '2023-06-01' }, 'from'],
  [{ source: 'logs' }, 'source'],
])('refuses the window %j', async (request, field) => {
  expect(await check(request)).toMatchObject({ status: 400, field });
});
