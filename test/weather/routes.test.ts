import { afterAll, beforeAll, expect, test } from 'vitest';
import { createDatabase } from '../support/database.ts';
import { startServer } from '../support/program.ts';
import { metarText, STORM, tafText } from '../support/weather-service.ts';

let server;
const push = (reports, query = '') => server.post(`/v1/weather${query}`, { reports });
const weather = async (query) => (await server.get(`/v1/weather?${query}`)).body;

beforeAll(async () => void (server = await startServer({ DATABASE_URL: await createDatabase() })));
afterAll(() => server.stop());

test('commits pushed reports before answering, and sending them again changes nothing', async () => {
  const reports = [metarText('KDEN', Date.now(), STORM), tafText('KDEN', Date.now())];
  expect(await push(reports)).toMatchObject({ status: 200, body: { read: 2, stored: 2, rejected: 0 } });
  expect(await weather('airport=den')).toMatchObject({
    items: [{ station: 'KDEN', visibilityMiles: 0.25, rawText: `METAR ${reports[0]}` }],
    forecast: { rawText: reports[1], periods: [{ kind: 'prevailing', windKnots: 8 }] },
  });
  expect((await push(reports)).body).toMatchObject({ stored: 0, duplicates: 2 });
});

test('takes plain text, and lists what it cannot read', async () => {
  const text = `${metarText('KORD', Date.now())}\nKMDW today\n`;
  const { body } = await server.post('/v1/weather', text, { 'content-type': 'text/plain' });
  expect(body).toMatchObject({ stored: 1, rejected: 1, errors: [{ line: 2, text: 'KMDW TODAY' }] });
});

test('a correction replaces its report in either order, and old reports are shown as of their time', async () => {
  await push(['KATL 051751Z COR 3SM BR', 'KATL 051751Z 10SM', 'KATL 051851Z 10SM'], '?reportsUntil=2019-07');
  await push('KATL 051851Z COR 1SM BR', '?reportsUntil=2019-07-05');
  const visibilities = async (asOf) =>
    (await weather(`airport=ATL&asOf=${asOf}`)).items.map(({ visibilityMiles }) => visibilityMiles);
  expect(await visibilities('2019-07-05T14:51')).toEqual([1, 3]);
  expect(await visibilities('2019-07-05T18:50:00Z')).toEqual([3]);
  expect(await weather('asOf=2019-07-05T20:00Z&limit=1&offset=1')).toMatchObject({
    total: 2,
    items: [{ observedAt: '2019-07-05T17:51:00Z', corrected: true }],
  });
});

test.each([
  [400, 'reports', { reports: [7] }],
  [400, 'reports', { reports: [' '] }],
  [400, 'reports[0]', { reports: ['sunny'] }],
  [400, 'reports[0]', { reports: [metarText('KBOS', Date.now() + 86_400_000)] }],
  [400, 'reportsUntil', { reports: ['KBOS 051751Z 10SM'] }, '?reportsUntil=2019-13'],
  [413, 'reports', { reports: ['KBOS 051751Z 10SM='.repeat(2001)] }],
])('answers %i naming %s (%#)', async (status, field, body, query = '') => {
  expect(await server.post(`/v1/weather${query}`, body)).toMatchObject({ status, body: { field } });
});

test.each([
  ['airport', 'airport=QQQ'],
  ['station', 'station=not-one'],
  ['asOf', 'airport=DEN&asOf=yesterday'],
  ['hours', 'airport=DEN&hours=1000'],
])('refuses a wrong %s', async (field, query) => {
  expect(await weather(query)).toMatchObject({ status: 400, field });
});

test('shows that the feed is off', async () => {
  const { body } = await server.get('/v1/weather/status');
  expect(body.observations).toMatchObject({ state: 'offline', lastSuccessAt: null });
});

test('refuses reports from the future or before 1970, and a push that spans over 36 months', async () => {
  const dated = (year, month) => `${year}/${String(month).padStart(2, '0')}/15 01:54\nKSEA 150154Z 10SM`;
  const { body } = await push([dated(2020, 1), dated(2042, 1), dated(1931, 1)]);
  expect(body.stored).toBe(1);
  expect(body.errors.map(({ message }) => /in the future|before 1970/.exec(message)?.[0])).toEqual([
    'in the future',
    'before 1970',
  ]);
  const spread = await push(Array.from({ length: 37 }, (_, at) => dated(1980 + at, 1)));
  expect(spread).toMatchObject({
    status: 400,
    body: { detail: expect.stringContaining('37 different months') },
  });
});
