import { once } from 'node:events';
import { createRequire } from 'node:module';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadSync } from '@grpc/proto-loader';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { AuditService } from '#src/platform/audit/audit.service.js';
import { KeyCacheService } from '#src/platform/auth/key-cache.service.js';
import { KeysService } from '#src/platform/auth/keys.service.js';
import * as errors from '#src/platform/errors.js';
import { ReadinessService } from '#src/platform/health/readiness.service.js';
import { createDatabase } from '../support/database.ts';
import { ourServices, status } from '../support/grpc.ts';
import { gate, startFixture } from './fixture-service.ts';

const KEY = 'an-admin-key-for-this-test';
const held = gate();
let fixture, client;

async function handle(message) {
  if (message.throws) throw new (errors[message.throws] ?? Error)(message.text ?? 'is wrong', 'origin');
  if (message.hold) await held.handle(message);
  if (message.waitMs) await sleep(message.waitMs);
  return message;
}

beforeAll(async () => {
  fixture = await startFixture(await createDatabase(), handle, { env: { FLIGHTCAST_ADMIN_KEY: KEY } });
  client = fixture.grpc(KEY);
});
afterAll(() => fixture.stop());

async function newKey(name, more = {}) {
  const { key } = await fixture.get(KeysService).create({ name, scopes: ['predict'], ...more });
  await fixture.get(KeyCacheService).refresh();
  return key;
}

test.each([
  ['InputError', status.INVALID_ARGUMENT, 'origin: is wrong'],
  ['NotFoundError', status.NOT_FOUND, 'origin: is wrong'],
  ['ConflictError', status.FAILED_PRECONDITION, 'origin: is wrong'],
  ['TooLargeError', status.RESOURCE_EXHAUSTED, 'origin: is wrong'],
  ['UnavailableError', status.UNAVAILABLE, 'is wrong'],
  ['a bug', status.INTERNAL, 'Something went wrong on our side. The log has the cause.'],
])('%s becomes status %i', async (throws, code, details) => {
  await expect(client.call('work', { throws })).rejects.toMatchObject({ code, details });
});

test('a refusal names its field and request in trailers, however long its text', async () => {
  const error = await client.call('work', { throws: 'InputError', text: '✈'.repeat(9000) }).catch((e) => e);
  expect(error.code).toBe(status.INVALID_ARGUMENT);
  expect(error.metadata.getMap()).toMatchObject({ field: 'origin', 'x-request-id': expect.any(String) });
});

test('an oversized message is refused', async () => {
  const answer = client.call('work', { text: 'a'.repeat(5e6) });
  await expect(answer).rejects.toMatchObject({ code: status.RESOURCE_EXHAUSTED });
});

test('a stream answers in order, whichever message finishes first', async () => {
  const messages = Array.from({ length: 500 }, (_, index) => ({ index, waitMs: (index * 7) % 5 }));
  expect(await client.stream('stream', messages)).toEqual(messages);
});

test('a stream takes in only so many messages while answers are due', async () => {
  const answers = client.stream('stream', Array(300).fill({ hold: true }));
  await expect.poll(() => held.waiting.length).toBeGreaterThanOrEqual(64);
  await client.call('work');
  expect(held.waiting).toHaveLength(64);
  held.open();
  expect(await answers).toHaveLength(300);
});

test('an error ends a stream after the answers before it', async () => {
  const stream = client.open('stream');
  const answers = [];
  stream.on('data', (answer) => answers.push(answer));
  for (const message of [{ waitMs: 20 }, { throws: 'InputError' }, { never: true }]) stream.write(message);
  expect((await once(stream, 'error'))[0].code).toBe(status.INVALID_ARGUMENT);
  expect(answers).toEqual([{ waitMs: 20 }]);
});

test('revocation reaches a stream that is already open', async () => {
  const stream = fixture.grpc(await newKey('streamer')).open('stream');
  stream.write({});
  await once(stream, 'data');
  await fixture.get(KeysService).revoke('streamer');
  await fixture.get(KeyCacheService).refresh();
  stream.write({});
  expect((await once(stream, 'error'))[0].code).toBe(status.UNAUTHENTICATED);
});

test("a stream's messages count against the rate limit", async () => {
  const slow = fixture.grpc(await newKey('slow', { requestsPerSecond: 2 }));
  await expect(slow.stream('stream', Array(50).fill({}))).rejects.toMatchObject({
    code: status.RESOURCE_EXHAUSTED,
  });
});

test('only calls that changed something are audited', async () => {
  await client.call('change', { version: 3 });
  await expect(client.call('change', { throws: 'ConflictError' })).rejects.toThrow('FAILED_PRECONDITION');
  const [entries] = await fixture.get(AuditService).list({ limit: 10, offset: 0 });
  expect(entries).toMatchObject([
    { actor: 'FLIGHTCAST_ADMIN_KEY', action: 'test.Fixture/Change', details: { request: { version: 3 } } },
  ]);
});

test('health needs no key and follows readiness, as REST does', async () => {
  const health = fixture.grpc(undefined, 'grpc.health.v1.Health');
  const statusOf = async (service) => (await health.call('Check', { service })).status;
  let obstacle = 'No model yet';
  fixture.get(ReadinessService).register('model', () => obstacle);
  await expect.poll(() => statusOf('')).toBe('NOT_SERVING');
  const unready = await fetch(`${fixture.url}/health/ready`);
  expect([unready.status, (await unready.json()).error.model.message]).toEqual([503, 'No model yet']);
  obstacle = undefined;
  await expect.poll(() => statusOf('test.Fixture')).toBe('SERVING');
  expect((await fetch(`${fixture.url}/health/ready`)).status).toBe(200);
});

test('reflection lists and describes every service in proto/', async () => {
  const library = path.dirname(createRequire(import.meta.url).resolve('@grpc/reflection/package.json'));
  const protos = loadSync(path.join(library, 'build/proto/grpc/reflection/v1/reflection.proto'));
  const reflection = fixture.grpc(undefined, protos['grpc.reflection.v1.ServerReflection']);
  const names = [...Object.keys(ourServices), 'grpc.health.v1.Health'];
  const requests = [{ listServices: '*' }, ...names.map((name) => ({ fileContainingSymbol: name }))];
  const [list, ...files] = await reflection.stream('ServerReflectionInfo', requests);
  expect(list.listServicesResponse.service.map(({ name }) => name).sort()).toEqual(names.sort());
  expect(files).toHaveLength(names.length);
  for (const file of files) expect(file.fileDescriptorResponse.fileDescriptorProto).not.toHaveLength(0);
});
