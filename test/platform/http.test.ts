import http from 'node:http';
import net from 'node:net';
import { json, text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { KeyCacheService } from '#src/platform/auth/key-cache.service.js';
import { KeysService } from '#src/platform/auth/keys.service.js';
import { createDatabase } from '../support/database.ts';
import { startFixture } from './fixture-service.ts';

let databaseUrl, fixture;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  fixture = await startFixture(databaseUrl, async (body) => {
    if (body?.crash) throw new Error('a private detail');
    return { body };
  });
});
afterAll(() => fixture.stop());

/** `fetch` would not send a Host of our choice. */
function send(method, path, headers = {}, body = undefined) {
  return new Promise((resolve, reject) => {
    const request = http.request(fixture.url, { method, path, headers }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: await json(response) }),
    );
    request.on('error', reject).end(body);
  });
}

const JSON_TYPE = { 'content-type': 'application/json' };

test.each([
  ['malformed JSON', 400, 'body', 'POST', '/v1/keys', JSON_TYPE, '{"name":'],
  ['a poisoned prototype', 400, 'body', 'POST', '/v1/keys', JSON_TYPE, '{"__proto__":{"a":1}}'],
  ['bytes that are not UTF-8', 400, 'body', 'POST', '/v1/keys', JSON_TYPE, Buffer.from('"\xe9"', 'latin1')],
  ['a list', 400, 'body', 'POST', '/v1/keys', JSON_TYPE, '[]'],
  [
    'endless nesting',
    400,
    'body',
    'POST',
    '/v1/keys',
    JSON_TYPE,
    `{"name":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
  ],
  ['plain text', 400, 'body', 'POST', '/v1/keys', { 'content-type': 'text/plain' }, '{}'],
  ['a form', 415, 'body', 'POST', '/v1/keys', { 'content-type': 'application/x-www-form-urlencoded' }, 'a=1'],
  ['an oversized body', 413, 'body', 'POST', '/v1/keys', JSON_TYPE, ' '.repeat(30e6)],
  ['a wrong query', 400, 'limit', 'GET', '/v1/alerts?limit=0'],
  ['an unknown route', 404, undefined, 'GET', '/v1/nothing'],
  ['a wrong method', 405, undefined, 'PUT', '/v1/keys'],
  ['a broken address', 400, undefined, 'DELETE', '/v1/keys/%zz'],
  ['endless headers', 431, undefined, 'GET', '/health/live', { cookie: 'a'.repeat(20_000) }],
  ['a foreign Host', 403, undefined, 'GET', '/v1/keys', { host: 'localhost.example' }],
  ['a foreign Host on a public route', 403, undefined, 'GET', '/openapi.json', { host: '127.0.0.1.example' }],
  ['a foreign Origin', 403, undefined, 'POST', '/work', { origin: 'https://app.example' }],
  ['an Origin on another port', 403, undefined, 'POST', '/work', { origin: 'http://127.0.0.1:1' }],
  ['an opaque Origin', 403, undefined, 'POST', '/work', { origin: 'null' }],
])('%s gets a %i problem', async (_, status, field, ...request) => {
  const answer = await send(...request);
  expect(answer.headers['content-type']).toMatch(/^application\/problem\+json/);
  expect(answer).toMatchObject({ status, body: { status, title: http.STATUS_CODES[status] } });
  expect(answer.body.field).toBe(field);
});

test('bytes that are not HTTP get a problem too', async () => {
  const socket = net.connect(Number(new URL(fixture.url).port), '127.0.0.1');
  socket.write('hello\r\n\r\n');
  expect(await text(socket)).toMatch(/^HTTP\/1.1 400 .*problem\+json/s);
});

test('a failure of ours keeps its cause from the caller', async () => {
  const response = await fixture.work({ crash: true });
  expect(response.status).toBe(500);
  expect(await response.text()).not.toContain('private');
});

test('our own origin is served, and JSON may be named without a body', async () => {
  expect((await send('POST', '/work', { ...JSON_TYPE, origin: fixture.url })).status).toBe(201);
  expect((await send('GET', '/v1/access', { host: 'localhost:8080' })).body).toEqual({ keysRequired: false });
});

test('answers carry a request id and security headers', async () => {
  const { headers } = await send('GET', '/v1/alerts', { 'x-request-id': 'from-the-app' });
  expect(headers).toMatchObject({ 'x-request-id': 'from-the-app', 'x-content-type-options': 'nosniff' });
  expect(headers['content-security-policy']).toContain("default-src 'none'");
  const replaced = await send('GET', '/v1/alerts', { 'x-request-id': '"} forged' });
  expect(replaced.headers['x-request-id']).toMatch(/^[\da-f-]{36}$/);
});

test.each(['/', '/docs'])('%s is a page that may run only our scripts', async (path) => {
  const response = await fetch(fixture.url + path);
  expect(response.headers.get('content-type')).toContain('text/html');
  expect(response.headers.get('content-security-policy')).toContain("default-src 'self'");
  const script = /<script[^>]* src="([^"]+)"/.exec(await response.text())[1];
  expect((await fetch(new URL(script, response.url), { method: 'HEAD' })).status).toBe(200);
});

test("metrics count by route pattern, never by a caller's text", async () => {
  await send('POST', '/v1/alerts/987/acknowledge');
  const metrics = await (await fetch(`${fixture.url}/metrics`)).text();
  expect(metrics).toMatch(
    /_count\{protocol="http",operation="POST \/v1\/alerts\/:id\/acknowledge",status="404"\} 1/,
  );
  expect(metrics).not.toContain('/v1/nothing');
  expect(metrics).toContain('flightcast_requests_in_flight 0');
});

test('a route that declares no access stops the start', async () => {
  await expect(startFixture(databaseUrl, () => 1, { access: null })).rejects.toThrow('POST /work needs');
});

test('the first key closes the service, and revoking it does not open it again', async () => {
  const { key } = await fixture.get(KeysService).create({ name: 'only', scopes: ['predict'] });
  await expect.poll(async () => (await fixture.work({})).status).toBe(401);
  const viaProxy = { host: 'flights.example', authorization: `Bearer ${key}` };
  expect((await send('POST', '/work', viaProxy)).status).toBe(201);
  await fixture.get(KeysService).revoke('only');
  await fixture.get(KeyCacheService).refresh();
  const restarted = await startFixture(databaseUrl, () => 1);
  for (const service of [fixture, restarted]) expect((await service.work({})).status).toBe(401);
  await restarted.stop();
});
