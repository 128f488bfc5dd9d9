import fs from 'node:fs';
import { afterAll, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { DownloadModule } from '#src/imports/download/download.module.js';
import { DownloadService } from '#src/imports/download/download.service.js';
import { addMonths, monthAt } from '#src/imports/download/month.js';
import { ImportService } from '#src/imports/import.service.js';
import { openContext } from '#src/platform/context.js';
import { monthZip, startArchiveServices } from '../support/archive-services.ts';
import { createDatabase, query } from '../support/database.ts';
import { scratchFolder, writeScratchFile } from '../support/files.ts';
import { flightcast } from '../support/program.ts';

let services, env, context, downloads;

const month = async (name, options) => (await downloads.download(name, name, options)).months[0];
const requestsFor = (ending) => services.requests.filter(({ url }) => url.pathname.endsWith(ending));
const counts = ({ files }) => files.map(({ kind, stored }) => `${stored} ${kind}`);
const afterFirstBytes = (action) => (step, detail) => detail.endsWith(' MB') && action();

beforeAll(async () => {
  services = await startArchiveServices();
  env = { ...services.env, DATABASE_URL: await createDatabase(), FLIGHTCAST_HOME: scratchFolder() };
  for (const [name, value] of Object.entries(env)) vi.stubEnv(name, value);
  context = await openContext([DownloadModule]);
  downloads = context.get(DownloadService);
});

beforeEach(() => {
  Object.assign(services, {
    requests: [],
    silentStations: [],
    intercept: undefined,
    stallAtByte: undefined,
  });
});

afterAll(async () => {
  await context.close();
  await services.close();
  vi.unstubAllEnvs();
});

test('the command imports a month with its weather, and is calm about one not yet published', async () => {
  services.publish('2024-01');
  const { exitCode, stdout, stderr } = await flightcast(
    ['download', '--from', '2024-01', '--to', '2024-02'],
    env,
  );
  expect(exitCode).toBe(0);
  expect(stdout).toMatch(/2024-01 +│ imported +│ 2 +│ 3 +│ 3 .*\n.*2024-02 +│ not published yet/);
  expect(stderr).toContain('Downloading On_Time');
  expect(await query(env.DATABASE_URL, 'SELECT station FROM observations ORDER BY 1')).toEqual(
    ['KBOS', 'KDEN', 'PHNL'].map((station) => ({ station })),
  );
  const [{ url, headers }] = requestsFor('asos.py');
  expect([url.searchParams.get('sts'), url.searchParams.get('ets')]).toEqual([
    '2023-12-30T00:00:00Z',
    '2024-02-02T00:00:00Z',
  ]);
  expect(headers['user-agent']).toMatch(/^flightcast\//);
  expect(requestsFor('Lookup.asp')).toHaveLength(1);
  expect(fs.readdirSync(`${env.FLIGHTCAST_HOME}/downloads`)).toEqual([]);
});

test('asks for nothing that it already has', async () => {
  services.publish('2024-03');
  await month('2024-03');
  services.requests = [];
  expect((await month('2024-03')).status).toBe('present');
  expect(services.requests).toEqual([]);
});

test.each([
  ['continues a file that was interrupted', '2024-04', ['DEN', 'HNL'], '2 flights'],
  ['starts again if the file has changed since', '2024-05', ['DEN', 'HNL', 'SEA'], '3 flights'],
])('%s, even in a later run', async (_, name, destinations, stored) => {
  services.publish(name);
  services.stallAtByte = 100;
  const stopping = new AbortController();
  const onProgress = afterFirstBytes(() => stopping.abort());
  await expect(month(name, { signal: stopping.signal, onProgress })).rejects.toThrow(/abort/);
  services.stallAtByte = undefined;
  services.publish(name, monthZip(name, destinations));
  expect(counts(await month(name, { weather: false }))).toEqual([stored]);
  expect(requestsFor('.zip').at(-1).headers.range).toBe('bytes=100-');
});

test('continues by itself after a dropped connection', async () => {
  services.publish('2023-12');
  services.stallAtByte = 100;
  const onProgress = afterFirstBytes(() => {
    if (services.stallAtByte !== undefined) services.dropConnection();
    services.stallAtByte = undefined;
  });
  expect(counts(await month('2023-12', { weather: false, onProgress }))).toEqual(['2 flights']);
  expect(requestsFor('.zip').map(({ headers }) => headers.range)).toEqual([undefined, 'bytes=100-']);
});

test('waits as long as a busy service asks', async () => {
  services.publish('2024-06');
  services.intercept = (url, response) =>
    url.pathname.endsWith('asos.py') &&
    requestsFor('asos.py').length === 1 &&
    response.writeHead(503, { 'retry-after': '1' }).end('ERROR: server over capacity');
  expect((await month('2024-06')).status).toBe('imported');
  const [refused, repeated] = requestsFor('asos.py');
  expect(repeated.at - refused.at).toBeGreaterThanOrEqual(990);
});

test('after a lasting failure, the next run fetches only the stations that are left', async () => {
  const airports =
    'ABQ ATL AUS BNA BWI CLE CLT CMH CVG DAL DCA DEN DFW DTW EWR FLL HOU IAD IAH IND JAX JFK LAS LAX LGA MCI';
  services.publish('2024-07', monthZip('2024-07', airports.split(' ')));
  services.intercept = (url, response) => url.search.includes('KMCI') && response.writeHead(500).end();
  await expect(month('2024-07')).rejects.toThrow(/Mesonet answered 500/);
  services.intercept = undefined;
  expect(counts(await month('2024-07'))).toEqual(['2 observations', '25 forecasts', '2 forecasts']);
});

test('takes stations without reports for an answer', async () => {
  services.publish('2024-08');
  services.silentStations = ['KBOS', 'KDEN', 'PHNL'];
  expect(counts(await month('2024-08'))).toEqual(['2 flights']);
  expect((await month('2024-08')).status).toBe('present');
});

test('does not take an error page for a month', async () => {
  services.publish('2024-09', Buffer.from('<html><body>Down for maintenance</body></html>'));
  expect(await month('2024-09')).toMatchObject({ status: 'incomplete', files: [{ status: 'refused' }] });
  services.publish('2024-09');
  expect((await month('2024-09')).status).toBe('imported');
});

test('newer months are the recent ones that no file or feed has covered', async () => {
  const [covered, fresh] = [-5, -3].map((count) => addMonths(monthAt(Date.now()), count));
  const lastDay = new Date(Date.parse(addMonths(covered, 1)) - 1).toISOString().slice(0, 10);
  const header = 'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME,ARR_DELAY';
  await context
    .get(ImportService)
    .importPaths([writeScratchFile('own.csv', `${header}\n${lastDay},BOS,DEN,0800,280,5`)]);
  services.publish(covered);
  services.publish(fresh);
  const { months } = await downloads.downloadNewer();
  expect(months).toHaveLength(5);
  expect(months.filter(({ status }) => status !== 'unpublished')).toMatchObject([
    { month: fresh, status: 'imported' },
  ]);
});

test('runs one download at a time, and stops when told to', async () => {
  services.intercept = () => true;
  const stopping = new AbortController();
  const first = month('2024-10', { signal: stopping.signal });
  await expect.poll(() => services.requests.length).toBe(1);
  await expect(month('2024-11')).rejects.toThrow(/Another download/);
  stopping.abort();
  await expect(first).rejects.toThrow(/abort/);
});

test.each([
  ['2024-1', '2024-02', /from must be a month/],
  ['2024-03', '2024-02', /not be before/],
  ['1980-01', '2024-02', /1987-10/],
])('refuses %s to %s', async (from, to, reason) => {
  await expect(downloads.download(from, to)).rejects.toThrow(reason);
});

test('the command is refused when offline', async () => {
  const result = await flightcast(['download', '--from', '2024-12'], { ...env, FLIGHTCAST_OFFLINE: '1' });
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringContaining('FLIGHTCAST_OFFLINE') });
  expect(services.requests).toEqual([]);
});
