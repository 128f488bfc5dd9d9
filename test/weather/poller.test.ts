import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase, query } from '../support/database.ts';
import { writeScratchFile } from '../support/files.ts';
import { flightcastJson, startServer } from '../support/program.ts';
import { FAIR, startWeatherService, STORM } from '../support/weather-service.ts';

const HOUR = 3_600_000;
let service, DATABASE_URL, server;

const start = (env = {}) =>
  startServer({ ...service.env, DATABASE_URL, FLIGHTCAST_WEATHER_STATIONS: 'kbos', ...env });
const weather = async (place) => (await server.get(`/v1/weather?${place}`)).body;
const status = async () => (await server.get('/v1/weather/status')).body.observations;
const requestsBy = (station) => service.requests.filter(({ stations }) => stations.includes(station));

/** Resolves after the polls that two intervals bring. */
async function twoMorePolls() {
  const count = () => requestsBy('KBOS').filter(({ product }) => product === 'metar').length;
  const before = count();
  await expect.poll(count).toBeGreaterThanOrEqual(before + 2);
}

beforeAll(async () => {
  [service, DATABASE_URL] = await Promise.all([startWeatherService(), createDatabase()]);
  for (let age = 0.5; age < 20; age++) service.addMetar('KBOS', FAIR, Date.now() - age * HOUR);
  service.addTaf('KBOS');
  service.fault = 'hanging';
  server = await start({ FLIGHTCAST_WEATHER_TIMEOUT_SECONDS: '3' });
});

afterAll(async () => {
  await server.stop();
  await service.close();
});

test('starts while the service hangs, then fills the past hours once it answers', async () => {
  await expect.poll(() => service.requests.length).toBeGreaterThan(0);
  service.fault = undefined;
  await expect.poll(async () => (await weather('station=KBOS&hours=72')).total).toBe(13);
  await expect.poll(async () => (await weather('station=KBOS')).forecast?.periods).toHaveLength(1);
  await expect.poll(status).toMatchObject({ state: 'ok', lastError: expect.stringMatching(/within 3 s/) });
});

test('stores a new report at its own time, not at the rounded one, beside an unreadable one', async () => {
  service.addMetar('KBOS', 'NIL', Date.now() - 120_000);
  const { obsTime } = service.addMetar('KBOS', STORM, Date.now(), 'SPECI');
  await expect.poll(async () => (await weather('station=KBOS')).items[0].weatherCodes).toBe('+TSRA FG');
  const [latest] = (await weather('station=KBOS')).items;
  expect(latest).toMatchObject({ visibilityMiles: 0.25, ceilingFeet: 200, gustKnots: 48, special: true });
  expect(Date.parse(latest.observedAt)).toBe(obsTime * 1000);
});

test('polls an airport once a caller has asked about it', async () => {
  service.addMetar('KSEA');
  expect(requestsBy('KSEA')).toEqual([]);
  await expect.poll(async () => (await weather('airport=sea')).total).toBe(1);
  expect(requestsBy('KSEA')[0].hours).toBe(13);
});

test('polls both ends of flights that another process imports', async () => {
  service.addMetar('PHNL');
  const flights =
    'FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME,ARR_DELAY\n';
  const file = writeScratchFile('flights.csv', `${flights}2024-03-01,HA,1,LAX,HNL,0800,350,4\n`);
  await flightcastJson(['import', file], { DATABASE_URL });
  await expect.poll(async () => (await weather('station=PHNL')).total).toBe(1);
  expect(requestsBy('KLAX')).not.toEqual([]);
});

test('keeps its reports through an outage, says why, and recovers', async () => {
  service.fault = 'broken';
  await expect
    .poll(status)
    .toMatchObject({ state: 'failing', lastError: 'The weather service answered 500' });
  expect((await weather('station=KBOS')).total).toBeGreaterThan(10);
  service.fault = undefined;
  await expect.poll(status).toMatchObject({ state: 'ok', failingSince: null });
});

test('asks for nothing until Retry-After has passed', async () => {
  const first = service.requests.length;
  service.fault = 'throttled';
  await expect.poll(() => service.requests.length).toBeGreaterThan(first + 1);
  service.fault = undefined;
  expect(service.requests[first + 1].at - service.requests[first].at).toBeGreaterThanOrEqual(2000);
});

test('calls a feed stale that answers without recent reports', async () => {
  service.fault = 'empty';
  await twoMorePolls();
  await query(DATABASE_URL, "UPDATE weather_feeds SET newest_report_at = now() - interval '3 hours'");
  await expect.poll(status).toMatchObject({ state: 'stale' });
  service.fault = undefined;
});

test('one worker polls, another takes over when it dies, and an API or offline process never does', async () => {
  const others = await Promise.all([
    start({ FLIGHTCAST_WEATHER_STATIONS: 'KAPI', FLIGHTCAST_ROLE: 'api' }),
    start({ FLIGHTCAST_WEATHER_STATIONS: 'KOFF', FLIGHTCAST_OFFLINE: '1' }),
  ]);
  const standby = await start({ FLIGHTCAST_WEATHER_STATIONS: 'KBOS,KTWO' });
  try {
    await twoMorePolls();
    expect(requestsBy('KTWO')).toEqual([]);
    await server.stop('SIGKILL');
    await expect.poll(() => requestsBy('KTWO').length).toBeGreaterThan(0);
    expect([...requestsBy('KAPI'), ...requestsBy('KOFF')]).toEqual([]);
  } finally {
    await Promise.all([standby, ...others].map((other) => other.stop()));
  }
});
