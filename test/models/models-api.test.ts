import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { encodeBundle } from '#src/models/bundle.js';
import { createDatabase, query } from '../support/database.ts';
import { scratchFolder } from '../support/files.ts';
import { grpcClient, status } from '../support/grpc.ts';
import { flightcast, flightcastJson, startServer } from '../support/program.ts';
import { syntheticHistory, trainedDatabase } from '../support/synthetic.ts';
import { BUNDLE_TYPE, damage, gloomy, requestFor, trainedBundle } from './variants.ts';

const FLIGHT = syntheticHistory().flights.at(-100);
let env, server, good;

// The service starts with no model, and gets its first by import.
beforeAll(async () => {
  env = { DATABASE_URL: await createDatabase() };
  [server, good] = await Promise.all([startServer(env), trainedDatabase().then(trainedBundle)]);
});
afterAll(() => server.stop());

const predict = (model = undefined) => server.post('/v1/predictions', requestFor(FLIGHT, { model }));
const upload = (name, bundle) =>
  server.post(`/v1/models/${name}/versions`, encodeBundle(bundle), BUNDLE_TYPE);

it('says what to do until there is a model, and is ready once there is one', async () => {
  expect(await predict()).toMatchObject({
    status: 503,
    body: { detail: expect.stringContaining('flightcast train') },
  });
  expect((await server.get('/health/ready')).status).toBe(503);
  expect(await upload('default', good)).toMatchObject({
    status: 201,
    body: { version: 1, state: 'serving' },
  });
  expect((await predict()).body.model).toEqual({ name: 'default', version: 1 });
  await expect.poll(async () => (await server.get('/health/ready')).status).toBe(200);
});

it.each([
  ['other', 404, 'The models are: default'],
  ['default@9', 404, 'has no version 9'],
  ['default@latest', 400, 'model'],
])('refuses the model %s', async (model, code, text) => {
  expect(await predict(model)).toMatchObject({
    status: code,
    body: { field: 'model', detail: expect.stringContaining(text) },
  });
});

it('holds an imported version until it is promoted, and keeps the history', async () => {
  expect((await upload('default', gloomy(good))).body).toMatchObject({
    version: 2,
    state: 'held',
    runId: null,
  });
  const [first, second] = [(await predict()).body, (await predict('default@2')).body];
  expect(second.probability).toBeGreaterThan(first.probability);

  await server.post('/v1/models/default/promote', { version: 2, reason: 'Winter' });
  expect((await predict()).body).toMatchObject({ model: { version: 2 }, probability: second.probability });
  await server.post('/v1/models/default/rollback');
  expect((await predict()).body).toMatchObject({ model: { version: 1 }, probability: first.probability });
  expect((await server.post('/v1/models/default/rollback')).status).toBe(409);

  const { items } = (await server.get('/v1/models/default/history')).body;
  expect(items.map(({ action, version }) => `${action} ${version}`)).toEqual([
    'rolled_back 1',
    'promoted 2',
    'held 2',
    'promoted 1',
  ]);
  expect(items[1]).toMatchObject({ reason: 'Winter', actor: 'anonymous', previousVersion: 1 });
});

it.each([
  ['no zip', () => Buffer.from('hello')],
  ['cut short', () => encodeBundle(good).subarray(0, 5000)],
  ['without a graph', () => encodeBundle({ ...good, onnx: Buffer.from('no graph') })],
  ['without a calibration', () => encodeBundle({ ...good, calibration: {} })],
  ['with a threshold of 7', () => encodeBundle({ ...good, decisionThreshold: 7 })],
  [
    'with unknown features',
    () => encodeBundle({ ...good, features: { ...good.features, columns: ['moonPhase'] } }),
  ],
])('refuses a bundle that is %s', async (_, bytes) => {
  const answer = await server.post('/v1/models/broken/versions', bytes(), BUNDLE_TYPE);
  expect(answer).toMatchObject({ status: 400, body: { field: 'bundle' } });
  expect((await server.get('/v1/models/broken')).status).toBe(404);
});

it('keeps serving the working version when a damaged one is put in its place', async () => {
  for (let version = 1; version <= 2; version++) await upload('rotten', good);
  await expect
    .poll(async () => (await server.get('/metrics')).body)
    .toContain('serving_version{model="rotten"} 1');
  await damage(env.DATABASE_URL, 'rotten', 2);
  expect((await server.post('/v1/models/rotten/promote', { version: 2 })).status).toBe(409);
  await query(env.DATABASE_URL, "UPDATE models SET serving_version = 2 WHERE name = 'rotten'");
  await expect
    .poll(async () => (await server.get('/v1/alerts')).body.items)
    .toMatchObject([{ subject: 'rotten@2' }]);
  expect((await predict('rotten')).body.model.version).toBe(1);
});

describe('the commands', () => {
  it('export a version and import it unchanged', async () => {
    const file = path.join(scratchFolder(), 'model.flightcast');
    await flightcastJson(['models', 'export', 'default@2', file], env);
    const overHttp = await fetch(`${server.url}/v1/models/default/versions/2/bundle`);
    expect(Buffer.from(await overHttp.arrayBuffer()).equals(fs.readFileSync(file))).toBe(true);
    await flightcastJson(['models', 'import', 'copy', file], env);
    expect((await predict('copy')).body.probability).toBe((await predict('default@2')).body.probability);
  });

  it('change what a running service serves', async () => {
    expect((await flightcast(['promote', 'default', '2'], env)).stdout).toBe('"default" serves version 2.\n');
    await expect.poll(async () => (await predict()).body.model.version).toBe(2);
    expect((await flightcastJson(['rollback', 'default'], env)).servingVersion).toBe(1);
    expect((await flightcast(['models'], env)).stdout).toMatch(/default +│ 2 +│ retired/);
    expect(await flightcast(['promote', 'default', '7'], env)).toMatchObject({ exitCode: 2, stdout: '' });
  });
});

it('offers the same over gRPC', async () => {
  const client = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
  const name = 'default';
  expect(await client.call('ShadowModel', { name, version: 2 })).toMatchObject({ shadowVersion: 2 });
  expect(await client.call('PinModel', { name, pinned: true })).toMatchObject({ pinned: true });
  const promoted = await client.call('PromoteModel', { name, version: 2, reason: 'By RPC' });
  const { body } = await server.get('/v1/models/default');
  expect(promoted).toMatchObject({
    servingSince: body.servingSince,
    serving: { summary: { holdout: body.serving.summary.holdout } },
  });
  expect([promoted.shadowVersion, body.shadowVersion]).toEqual([undefined, null]);
  expect((await client.call('ListModelEvents', { name, limit: 1 })).items).toMatchObject([
    { reason: 'By RPC' },
  ]);
  expect(await client.call('RollBackModel', { name })).toMatchObject({ servingVersion: 1 });
  expect((await client.call('ListModelVersions', { name })).total).toBe(2);
  expect((await client.call('ListModels')).items.map((model) => model.name)).toEqual([
    'copy',
    'default',
    'rotten',
  ]);
  await expect(client.call('GetModel', { name: 'none' })).rejects.toMatchObject({ code: status.NOT_FOUND });
  await expect(client.call('ListModels', { limit: 0 })).rejects.toMatchObject({
    code: status.INVALID_ARGUMENT,
  });
  client.close();
});
