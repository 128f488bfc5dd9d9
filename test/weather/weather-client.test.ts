import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { WeatherClientService } from '#src/weather/feed/weather-client.service.js';
import { startLoopback } from '../support/loopback.ts';
import { FAIR, startWeatherService } from '../support/weather-service.ts';

const { signal } = new AbortController();
const clientOf = ({ url }, timeoutMs = 30_000) => new WeatherClientService({ url, timeoutMs });
let service;

beforeAll(async () => void (service = await startWeatherService()));
beforeEach(() => void Object.assign(service, { fault: undefined, requests: [] }));
afterAll(() => service.close());

test('asks again in halves when a reply is cut off at the limit', async () => {
  const stations = ['KAAA', 'KBBB', 'KCCC'];
  for (const station of stations) {
    for (let age = 0; age < 150; age++) service.addMetar(station, FAIR, Date.now() - age * 300_000);
  }
  expect(await clientOf(service).entries('metar', stations, 13, signal)).toHaveLength(450);
  expect(service.requests.map((request) => request.stations.length)).toEqual([3, 2, 1]);
  expect(service.requests[0].userAgent).toMatch(/^flightcast\/\d/);
});

test('takes 204 for no reports', async () => {
  expect(await clientOf(service).entries('taf', ['KZZZ'], undefined, signal)).toEqual([]);
});

test.each([
  ['throttled', { status: 429, retryAfterMs: 2000 }],
  ['broken', { message: 'The weather service answered 500', retryAfterMs: 0 }],
  ['malformed', { message: 'The weather service sent something other than JSON' }],
  ['hanging', { message: 'The weather service did not answer within 0.2 s' }],
])('names the fault of a %s service', async (fault, expected) => {
  service.fault = fault;
  const client = clientOf(service, fault === 'hanging' ? 200 : undefined);
  await expect(client.entries('metar', ['KBOS'], 2, signal)).rejects.toMatchObject(expected);
});

test('times out on a reply that never ends', async () => {
  const stalling = await startLoopback((url, request, response) => response.write('[{"icaoId":'));
  await expect(clientOf(stalling, 200).entries('metar', ['KBOS'], 2, signal)).rejects.toThrow(/within 0.2 s/);
  await stalling.close();
});

test('slows to one request a second after a burst of 30', async () => {
  const client = clientOf(service);
  const start = Date.now();
  for (let count = 0; count < 32; count++) await client.entries('taf', ['KZZZ'], undefined, signal);
  expect(service.requests.at(-1).at - start).toBeGreaterThan(1900);
});
