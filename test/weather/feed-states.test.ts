import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../support/database.ts';
import { startServer } from '../support/program.ts';
import { startWeatherService } from '../support/weather-service.ts';

let service, server;

beforeAll(async () => {
  service = await startWeatherService();
  service.addMetar('KBOS');
  service.addTaf('KBOS');
  const env = { DATABASE_URL: await createDatabase(), FLIGHTCAST_WEATHER_TIMEOUT_SECONDS: '2' };
  server = await startServer({ ...service.env, ...env });
});

afterAll(async () => {
  await server.stop();
  await service.close();
});

const status = async () => (await server.get('/v1/weather/status')).body;
const observations = async () => (await status()).observations;
const both = (expected) => ({ observations: expected, forecasts: expected });
const pollsOf = (station) =>
  service.requests.filter(({ product, stations }) => product === 'metar' && stations.includes(station))
    .length;

test('waits while there is no station, and is ok once reports come', async () => {
  expect(await status()).toMatchObject(both({ state: 'waiting', newestReportAt: null }));
  await server.get('/v1/weather?airport=BOS');
  await expect.poll(status).toMatchObject(both({ state: 'ok', lastError: null }));
});

test.each([
  ['broken', 'answered 500'],
  ['hanging', 'did not answer within 2 s'],
  ['malformed', 'sent something other than JSON'],
  ['unlisted', 'sent something other than a list of reports'],
  ['garbled', 'sent one entry, which is no readable report'],
])('fails while the service is %s, says why, and recovers', async (fault, words) => {
  service.fault = fault;
  await expect
    .poll(observations)
    .toMatchObject({ state: 'failing', lastError: `The weather service ${words}` });
  service.fault = undefined;
  await expect.poll(observations).toMatchObject({ state: 'ok', failingSince: null });
});

test('keeps failing while junk comes for either product, so that the alert can follow', async () => {
  service.fault = 'junk';
  const lastError = 'The weather service sent 3 entries, and none is a readable report';
  await expect.poll(status).toMatchObject(both({ state: 'failing', lastError }));
  const { failingSince, lastSuccessAt, lastErrorAt } = await observations();
  await expect.poll(async () => (await observations()).lastErrorAt).not.toBe(lastErrorAt);
  expect(await observations()).toMatchObject({ state: 'failing', failingSince, lastSuccessAt });
  service.fault = undefined;
  await expect.poll(observations).toMatchObject({ state: 'ok' });
});

test('stays ok when one station has nothing but an unreadable report', async () => {
  const { lastErrorAt } = await observations();
  service.addMetar('KDEN', 'NIL');
  await server.get('/v1/weather?airport=DEN');
  await expect.poll(() => pollsOf('KDEN')).toBeGreaterThan(1);
  expect(await observations()).toMatchObject({ state: 'ok', lastErrorAt });
});
