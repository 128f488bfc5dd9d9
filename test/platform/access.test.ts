import 'reflect-metadata';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { AppModule } from '#src/app.module.js';
import { ProcessRole } from '#src/platform/config/process-role.js';
import { Database } from '#src/platform/database/database.js';
import { createHttpApplication } from '#src/platform/http/http-application.js';
import { PlatformModule } from '#src/platform/platform.module.js';
import { createDatabase, query } from '../support/database.ts';
import { grpcClient, ourServices, status } from '../support/grpc.ts';
import { flightcast, flightcastJson, startServer } from '../support/program.ts';
import { postgresLink } from './postgres-link.ts';

const ADMIN_KEY = 'an-admin-key-for-this-test';
const LESSER_SCOPES = ['predict', 'ingest', 'read'];
const bearer = (key) => ({ authorization: key ? `Bearer ${key}` : '' });
const keys = {};
let DATABASE_URL, link, server, routes;

async function createKey(name, scopes, more = {}) {
  return (await server.post('/v1/keys', { name, scopes, ...more })).body.key;
}

/** What the router itself is given, so a route that the OpenAPI document leaves out is covered too. */
async function routeTable() {
  const imports = [PlatformModule.with(await Database.open({ databaseUrl: DATABASE_URL }), ProcessRole.none)];
  const app = await createHttpApplication({ module: AppModule, imports });
  const table = [];
  const fastify = app.getHttpAdapter().getInstance();
  fastify.addHook('onRoute', ({ method: methods, url, config: { access } }) => {
    for (const method of [methods].flat()) table.push({ method, url, access });
  });
  await app.init();
  await app.close();
  return table;
}

beforeAll(async () => {
  DATABASE_URL = await createDatabase();
  link = await postgresLink(DATABASE_URL);
  const env = { DATABASE_URL: link.url, FLIGHTCAST_ADMIN_KEY: ADMIN_KEY, FLIGHTCAST_LOG_LEVEL: 'debug' };
  [server, routes] = await Promise.all([startServer(env), routeTable()]);
  for (const scope of LESSER_SCOPES) keys[scope] = await createKey(scope, [scope]);
  keys.revoked = await createKey('revoked', ['admin']);
  await server.request('DELETE', '/v1/keys/revoked');
});
afterAll(() => server.stop());

test('of the API, only health and the question whether keys are on are public', () => {
  const open = routes.filter(({ access, method }) => access === 'public' && method !== 'HEAD');
  const ofApi = open.filter(({ url, method }) => method !== 'GET' || /^\/(v\d|health|metrics)/.test(url));
  expect(ofApi.map(({ url }) => url).sort()).toEqual(['/health/live', '/health/ready', '/v1/access']);
});

test('every other route refuses a missing, unknown, revoked or under-scoped key', async () => {
  const guarded = routes.filter(({ access }) => access !== 'public');
  expect(guarded.length).toBeGreaterThan(10);
  for (const { method, url, access } of guarded) {
    const statusWith = async (key) =>
      (await server.request(method, url.replace(/:\w+|\*/g, '1'), undefined, bearer(key))).status;
    for (const key of [undefined, 'fc_unknown', keys.revoked]) {
      expect(await statusWith(key), `${method} ${url}`).toBe(401);
    }
    for (const scope of LESSER_SCOPES) {
      const mayCall = scope === access || access === 'any-key';
      expect([401, 403].includes(await statusWith(keys[scope])), `${method} ${url} as ${scope}`).toBe(
        !mayCall,
      );
    }
  }
});

test('no route changes anything with a read key', () => {
  const changing = routes.filter(({ method }) => ['PUT', 'PATCH', 'DELETE'].includes(method));
  expect(changing.filter(({ access }) => !['admin', 'ingest'].includes(access))).toEqual([]);
});

test('every RPC in proto/ refuses a missing, unknown, revoked or under-scoped key', async () => {
  expect(Object.keys(ourServices)).toContain('flightcast.v1.PredictionService');
  for (const [service, methods] of Object.entries(ourServices)) {
    for (const [name, { requestStream }] of Object.entries(methods)) {
      const codeWith = (key) => {
        const client = grpcClient(server.grpcAddress, service, { key });
        const answer = requestStream ? client.stream(name, []) : client.call(name);
        return answer
          .then(
            () => status.OK,
            ({ code }) => code,
          )
          .finally(client.close);
      };
      for (const key of [undefined, 'fc_unknown', keys.revoked]) {
        expect(await codeWith(key), name).toBe(status.UNAUTHENTICATED);
      }
      const needed = name.startsWith('Predict')
        ? 'predict'
        : /^(Get|List|Plan)/.test(name)
          ? 'read'
          : 'admin';
      for (const scope of LESSER_SCOPES) {
        const isDenied = (await codeWith(keys[scope])) === status.PERMISSION_DENIED;
        expect(isDenied, `${name} as ${scope}`).toBe(scope !== needed);
      }
    }
  }
});

test('a key is checked before the body is read', async () => {
  const headers = { ...bearer(), 'content-type': 'application/json' };
  const { status, headers: answered, body } = await server.post('/v1/keys', '{not json', headers);
  expect([status, answered.get('www-authenticate')]).toEqual([401, 'Bearer']);
  expect(body.detail).toContain('Authorization: Bearer');
});

test('callers can ask whether keys are on, and what theirs allows', async () => {
  expect((await server.get('/v1/access', bearer())).body).toEqual({ keysRequired: true });
  expect((await server.get('/v1/access/me', bearer(keys.read))).body).toEqual({
    name: 'read',
    scopes: ['read'],
  });
  expect((await server.get('/v1/access/me')).body.scopes).toEqual([...LESSER_SCOPES, 'admin']);
});

test('wrong requests for keys are refused by field', async () => {
  const refusal = async (body) => (await server.post('/v1/keys', body)).body;
  expect(await refusal({ name: 'read', scopes: ['read'] })).toMatchObject({ status: 409, field: 'name' });
  expect(await refusal({ name: '42', scopes: ['read'] })).toMatchObject({ status: 400, field: 'name' });
  expect(await refusal({ name: 'a', scopes: ['root'] })).toMatchObject({ status: 400, field: 'scopes' });
  expect(await refusal({ name: 'a', scopes: 'admin' })).toMatchObject({ status: 400, field: 'scopes' });
  expect((await server.request('DELETE', '/v1/keys/nobody')).status).toBe(404);
  expect((await server.request('DELETE', '/v1/keys/a%00b')).status).toBe(400);
});

test('what the command creates and revokes reaches a running server, and the audit trail', async () => {
  const { key } = await flightcastJson(['keys', 'create', 'app', '--scopes', 'predict,read'], {
    DATABASE_URL,
  });
  const statusNow = async () => (await server.get('/v1/alerts', bearer(key))).status;
  await expect.poll(statusNow).toBe(200);
  expect((await flightcast(['keys', 'revoke', 'app'], { DATABASE_URL })).stdout).toBe('Revoked app.\n');
  await expect.poll(statusNow).toBe(401);

  const { items } = (await server.get('/v1/audit')).body;
  expect(items[0]).toMatchObject({
    action: 'flightcast keys revoke',
    actor: expect.stringMatching(/^command/),
  });
  expect(items.at(-1)).toMatchObject({
    action: 'POST /v1/keys',
    actor: 'FLIGHTCAST_ADMIN_KEY',
    details: { body: { name: 'predict', scopes: ['predict'] } },
    requestId: expect.any(String),
  });
});

test('a key past its rate limit gets 429, and the others do not', async () => {
  const slow = bearer(await createKey('slow', ['read'], { requestsPerSecond: 1 }));
  const answers = await Promise.all(Array.from({ length: 10 }, () => server.get('/v1/access/me', slow)));
  expect(answers.some(({ status }) => status === 200)).toBe(true);
  expect(answers.find(({ status }) => status === 429).headers.get('retry-after')).toBe('1');
  expect((await server.get('/v1/access/me')).status).toBe(200);
  await expect.poll(async () => (await server.get('/v1/access/me', slow)).status).toBe(200);
});

test('keys work without Postgres, writes get 503, and a revocation missed meanwhile arrives', async () => {
  const key = await createKey('missed', ['read']);
  link.cut();
  await query(DATABASE_URL, "UPDATE api_keys SET revoked_at = now() WHERE name = 'missed'");
  expect((await server.get('/v1/access/me', bearer(key))).status).toBe(200);
  expect((await server.get('/v1/access/me', bearer(keys.revoked))).status).toBe(401);
  expect((await server.post('/v1/keys', { name: 'late', scopes: ['read'] })).status).toBe(503);
  await expect.poll(async () => (await server.get('/metrics')).body).toContain('flightcast_database_up 0');
  link.mend();
  await expect.poll(async () => (await server.get('/v1/access/me', bearer(key))).status).toBe(401);
});

test('a Postgres that falls silent gets no writes to hang on', async () => {
  const metrics = async () => (await server.get('/metrics')).body;
  const create = async () => (await server.post('/v1/keys', { name: 'patient', scopes: ['read'] })).status;
  await expect.poll(metrics).toContain('flightcast_database_up 1');
  link.freeze();
  await expect.poll(metrics).toContain('flightcast_database_up 0');
  expect(await create()).toBe(503);
  link.thaw();
  await expect.poll(create).toBe(201);
});

test('no secret is stored, listed or logged, and each log line is JSON', async () => {
  await server.get(`/v1/alerts?key=${keys.read}`, { 'x-request-id': 'trace-me' });
  await expect.poll(() => server.output.stderr).toContain('"requestId":"trace-me"');
  const listed = (await server.get('/v1/keys')).body;
  expect(Object.keys(listed.items[0])).not.toContain('secretSha256');
  const stored = await query(
    DATABASE_URL,
    'SELECT k::text FROM api_keys k UNION SELECT a::text FROM audit_entries a',
  );
  const everything = JSON.stringify([listed, stored, server.output]);
  for (const secret of [ADMIN_KEY, ...Object.values(keys), new URL(DATABASE_URL).password]) {
    expect(everything).not.toContain(secret);
  }
  for (const line of server.output.stderr.trim().split('\n'))
    expect(JSON.parse(line)).toHaveProperty('level');
});
