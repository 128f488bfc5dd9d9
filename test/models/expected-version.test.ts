import { afterAll, beforeAll, expect, it } from 'vitest';
import { encodeBundle } from '#src/models/bundle.js';
import { grpcClient, status } from '../support/grpc.ts';
import { flightcast, startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { BUNDLE_TYPE, trainedBundle } from './variants.ts';

let env, server, bundle;

beforeAll(async () => {
  env = { DATABASE_URL: await trainedDatabase(), FLIGHTCAST_ROLE: 'api' };
  server = await startServer(env);
  bundle = encodeBundle(await trainedBundle(env.DATABASE_URL));
});
afterAll(() => server.stop());

/** Versions 1, 2 and 3 serve in turn. Resolves with the model's route. */
async function servingThird(name) {
  const route = `/v1/models/${name}`;
  for (const version of [1, 2, 3]) {
    await server.post(`${route}/versions`, bundle, BUNDLE_TYPE);
    await server.post(`${route}/promote`, { version });
  }
  return route;
}
const refusal = (field, words) => ({ status: 409, body: { field, detail: expect.stringContaining(words) } });

it('rolls back once when several people confirm the same rollback', async () => {
  const route = await servingThird('together');
  const answers = await Promise.all([1, 2, 3, 4].map(() => server.post(`${route}/rollback`, { version: 2 })));
  expect(answers.map((answer) => answer.status).sort()).toEqual([200, 409, 409, 409]);
  expect(await server.post(`${route}/rollback`, { version: 2 })).toMatchObject(
    refusal('version', 'serves already'),
  );
  expect((await server.get(route)).body.servingVersion).toBe(2);
  const { items } = (await server.get(`${route}/history`)).body;
  expect(items.filter(({ action }) => action === 'rolled_back')).toHaveLength(1);
});

it('refuses a rollback, promotion or pin that was decided on another version', async () => {
  const route = await servingThird('stale');
  expect(await server.post(`${route}/rollback`, { version: 1 })).toMatchObject(
    refusal('version', 'would lead to version 2, not 1'),
  );
  expect(await server.post(`${route}/promote`, { version: 1, replaces: 2 })).toMatchObject(
    refusal('replaces', 'Version 3'),
  );
  expect(await server.request('PUT', `${route}/pin`, { version: 2 })).toMatchObject(
    refusal('version', 'Version 3'),
  );
  for (const version of [0, 1.5, '2', 2 ** 31])
    expect(await server.post(`${route}/rollback`, { version })).toMatchObject({
      status: 400,
      body: { field: 'version' },
    });
  expect((await server.get(route)).body).toMatchObject({ servingVersion: 3, pinned: false });

  const promote = async () =>
    (await server.post(`${route}/promote`, { version: 1, replaces: 3 })).body.servingVersion;
  expect([await promote(), await promote()]).toEqual([1, 1]);
  expect((await server.request('PUT', `${route}/pin`, { version: 1 })).body.pinned).toBe(true);
});

it('does the same over gRPC', async () => {
  const name = 'rpc';
  await servingThird(name);
  const client = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
  const codeOf = (method, request) =>
    client.call(method, { name, ...request }).then(
      () => status.OK,
      ({ code }) => code,
    );
  expect(await codeOf('RollBackModel', { version: 0 })).toBe(status.INVALID_ARGUMENT);
  expect(await codeOf('RollBackModel', { version: 2 })).toBe(status.OK);
  expect(await codeOf('RollBackModel', { version: 2 })).toBe(status.FAILED_PRECONDITION);
  expect(await codeOf('PromoteModel', { version: 1, replaces: 3 })).toBe(status.FAILED_PRECONDITION);
  expect(await codeOf('PinModel', { pinned: true, version: 3 })).toBe(status.FAILED_PRECONDITION);
  expect(await client.call('GetModel', { name })).toMatchObject({ servingVersion: 2, pinned: false });
  client.close();
});

it('does the same by command', async () => {
  const route = await servingThird('typed');
  expect((await flightcast(['rollback', 'typed', '2'], env)).exitCode).toBe(0);
  for (const line of ['rollback typed 2', 'promote typed 1 --replaces 3', 'pin typed 3']) {
    expect(await flightcast(line.split(' '), env)).toMatchObject({
      exitCode: 2,
      stderr: expect.stringContaining('Version 2 of "typed" serves'),
    });
  }
  expect((await server.get(route)).body).toMatchObject({ servingVersion: 2, pinned: false });
});
