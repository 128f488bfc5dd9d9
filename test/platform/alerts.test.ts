import { once } from 'node:events';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { AlertsService } from '#src/platform/alerts/alerts.service.js';
import { Database } from '#src/platform/database/database.js';
import { createDatabase } from '../support/database.ts';
import { startFixture } from './fixture-service.ts';

const SECRET = `whsec_${Buffer.from('a secret for this test only').toString('base64')}`;
const received = [];
let refusalsLeft = 0;
let receiver, replicas, alerts;

beforeAll(async () => {
  receiver = http.createServer(async (request, response) => {
    const status = refusalsLeft-- > 0 ? 500 : 204;
    received.push({ status, path: request.url, headers: request.headers, body: await text(request) });
    response.writeHead(status).end();
  });
  await once(receiver.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${receiver.address().port}/hook/`;
  const env = { FLIGHTCAST_WEBHOOK_URL: url, FLIGHTCAST_WEBHOOK_SECRET: SECRET };
  const databaseUrl = await createDatabase();
  replicas = [await startFixture(databaseUrl, null, { env }), await startFixture(databaseUrl, null, { env })];
  alerts = replicas.map((replica) => replica.get(AlertsService));
});
afterAll(async () => {
  await Promise.all(replicas.map((replica) => replica.stop()));
  receiver.close();
});

/** Checked with the signing standard's own library. */
const eventsAbout = (subject) =>
  received
    .map(({ body, headers, ...rest }) => ({
      ...rest,
      id: headers['webhook-id'],
      ...new Webhook(SECRET).verify(body, headers),
    }))
    .filter(({ data }) => data.subject === subject);

const call = async (method, path) => (await fetch(replicas[0].url + path, { method })).json();
const subjectsIn = async (state) =>
  (await call('GET', `/v1/alerts?state=${state}`)).items.map(({ subject }) => subject);

test('an alert that replicas raise together is stored and delivered once, until it is resolved', async () => {
  const alert = { kind: 'feed_stale', subject: 'metar', message: 'No report from Zürich' };
  const wasNew = await Promise.all([...alerts, ...alerts].map((each) => each.raise(alert)));
  expect(wasNew.filter(Boolean)).toHaveLength(1);
  await expect
    .poll(() => eventsAbout('metar'))
    .toMatchObject([{ path: '/hook/', text: alert.message, data: alert }]);
  expect([await alerts[1].resolve(alert), await alerts[0].resolve(alert)]).toEqual([true, false]);
  expect(await alerts[0].raise(alert)).toBe(true);
  const types = () => eventsAbout('metar').map(({ type }) => type);
  await expect.poll(() => types().sort()).toEqual(['alert.raised', 'alert.raised', 'alert.resolved']);
});

test('a refused delivery is tried again under the same id', async () => {
  refusalsLeft = 1;
  await alerts[0].raise({ kind: 'run_failed', subject: 'retried', message: 'Failed' });
  await expect.poll(() => eventsAbout('retried').map(({ status }) => status)).toEqual([500, 204]);
  expect(new Set(eventsAbout('retried').map(({ id }) => id)).size).toBe(1);
});

test('an alert in a transaction that fails never existed', async () => {
  const failing = replicas[0].get(Database).transaction(async (transaction) => {
    await alerts[0].raise({ kind: 'run_failed', subject: 'undone', message: 'Failed' }, transaction);
    throw new Error('undone');
  });
  await expect(failing).rejects.toThrow('undone');
  await alerts[0].raise({ kind: 'run_failed', subject: 'later', message: 'Failed' });
  await expect.poll(() => eventsAbout('later')).toHaveLength(1);
  expect(eventsAbout('undone')).toEqual([]);
  expect(await subjectsIn('open')).not.toContain('undone');
});

test('an acknowledged alert leaves the open ones', async () => {
  await alerts[0].raise({ kind: 'drift', subject: 'seen', message: 'Drift' });
  const [{ id }] = (await call('GET', '/v1/alerts?limit=1')).items;
  expect(await call('POST', `/v1/alerts/${id}/acknowledge`)).toMatchObject({ acknowledgedBy: 'anonymous' });
  expect(await subjectsIn('open')).not.toContain('seen');
  expect(await subjectsIn('acknowledged')).toEqual(['seen']);
  expect(await call('POST', '/v1/alerts/9999999999/acknowledge')).toMatchObject({ status: 400, field: 'id' });
});

test('an acknowledged alert stays quiet for its own causes, and a new cause opens one new alert', async () => {
  const raise = (message, causes, by = alerts[0]) =>
    by.raise({ kind: 'drift', subject: 'changing', message, causes });
  const stored = async () =>
    (await call('GET', '/v1/alerts')).items.filter(({ subject }) => subject === 'changing');
  await raise('A and B', ['a', 'b']);
  await call('POST', `/v1/alerts/${(await stored())[0].id}/acknowledge`);
  expect([await raise('Only A', ['a']), await raise('B and A', ['b', 'a'])]).toEqual([false, false]);
  expect(await subjectsIn('open')).not.toContain('changing');

  const wasNew = await Promise.all([...alerts, ...alerts].map((each) => raise('A and C', ['a', 'c'], each)));
  expect(wasNew.filter(Boolean)).toHaveLength(1);
  expect(await stored()).toMatchObject([
    { message: 'A and C', acknowledgedAt: null, resolvedAt: null, superseded: false },
    { message: 'B and A', acknowledgedBy: 'anonymous', resolvedAt: expect.any(String), superseded: true },
  ]);
  await expect
    .poll(() =>
      eventsAbout('changing')
        .map(({ text }) => text)
        .sort(),
    )
    .toEqual(['A and B', 'A and C', 'Superseded: B and A']);
});

test('acknowledging what one has read does not acknowledge a problem that came since', async () => {
  const key = { kind: 'run_failed', subject: 'overtaken' };
  await alerts[0].raise({ ...key, message: 'Run 1', causes: ['run 1'] });
  const [{ id }] = (await call('GET', '/v1/alerts?limit=1')).items;
  await alerts[1].raise({ ...key, message: 'Run 2', causes: ['run 2'] });
  expect(await call('POST', `/v1/alerts/${id}/acknowledge`)).toMatchObject({ message: 'Run 1' });
  expect((await call('GET', '/v1/alerts?state=open&limit=1')).items).toMatchObject([{ message: 'Run 2' }]);
});
