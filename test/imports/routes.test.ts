import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createDatabase } from '../support/database.ts';
import { writeScratchFile } from '../support/files.ts';
import { flightcastJson, startServer } from '../support/program.ts';
import { BTS_AIRPORTS, CLEAN, HEADER, lines, manyRows, ROWS } from './samples.ts';

let server;
let env;
beforeAll(async () => {
  env = { DATABASE_URL: await createDatabase(), FLIGHTCAST_MAX_FILE_MB: '6' };
  server = await startServer(env);
});
afterAll(() => server.stop());

async function upload(body, query = '', options = {}) {
  const response = await fetch(`${server.url}/v1/imports${query}`, { method: 'POST', body, ...options });
  return { status: response.status, body: await response.json() };
}

function formOf(files) {
  const form = new FormData();
  for (const [name, content] of Object.entries(files)) form.append('file', new Blob([content]), name);
  return form;
}

describe('/v1/imports', () => {
  it('takes a form, and then lists, shows and counts it', async () => {
    const { status, body } = await upload(
      formOf({ 'März.csv': lines(HEADER, ROWS, 'nonsense'), 'b.gz': gzipSync(CLEAN) }),
    );
    expect(status).toBe(201);
    expect(body.files).toMatchObject([
      { name: 'März.csv', kind: 'flights', read: 4, stored: 3, rejected: 1 },
      { name: 'b.gz', stored: 0, duplicates: 3 },
    ]);
    const [file] = body.files;
    expect((await server.get(`/v1/imports/${file.id}`)).body).toEqual(file);
    expect((await server.get('/v1/imports?limit=1')).body).toMatchObject({
      total: 2,
      items: [{ name: 'b.gz' }],
    });
    const rejected = await server.get(`/v1/imports/${file.id}/rejected`);
    expect(rejected.headers.get('content-type')).toMatch(/^text\/csv/);
    expect(rejected.body).toMatch(/^line,reason,text\n5,.*,nonsense\n$/);
    expect((await server.get('/v1/coverage')).body.items).toEqual([
      { month: '2023-03', flights: 3, flightsWithOutcome: 2, observations: 0, forecasts: 0 },
    ]);
    expect((await server.post('/v1/imports/replay')).body.files).toMatchObject([
      { stored: 0 },
      { stored: 0 },
    ]);
    expect((await server.get('/v1/imports/999/rejected')).status).toBe(404);
  });

  it.each(['text/csv', 'application/json', 'application/x-www-form-urlencoded'])(
    'takes a body larger than JSON may be, as %s',
    async (type) => {
      const padded = CLEAN + `${' '.repeat(1e5)}\n`.repeat(45);
      const { body } = await upload(padded, '?name=a.csv', { headers: { 'content-type': type } });
      expect(body.files).toMatchObject([{ name: 'a.csv', read: 3 }]);
    },
  );

  it('refuses with the reason, and takes the flag that it asks for', async () => {
    const ambiguous = lines(HEADER, ROWS[0].replace('2023-03-02', '02/03/2023'));
    expect(await upload(ambiguous)).toMatchObject({
      status: 400,
      body: { field: 'file', detail: expect.stringContaining('dateOrder') },
    });
    expect((await server.get('/v1/imports?limit=1')).body.items).toMatchObject([{ status: 'refused' }]);
    expect((await upload(ambiguous, '?dateOrder=dmy')).body.files).toMatchObject([{ duplicates: 1 }]);
    expect(await upload(CLEAN, '?reportsUntil=soon')).toMatchObject({
      status: 400,
      body: { field: 'reportsUntil' },
    });
  });

  it('refuses a file past a limit with 413', async () => {
    expect((await upload('x'.repeat(2e6))).status).toBe(413);
    const form = new Response(formOf({ 'a.csv': Buffer.alloc(7e6) }));
    expect((await upload(form.body, '', { duplex: 'half', headers: form.headers })).status).toBe(413);
    const chunks = ReadableStream.from(Array(64).fill(Buffer.alloc(1e5, '\n')));
    expect(await upload(chunks, '', { duplex: 'half' })).toMatchObject({
      status: 413,
      body: { detail: expect.stringContaining('6 MB') },
    });
  });

  it('refuses a form that is cut short, malformed or without a file', async () => {
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const cut = `--b\r\nContent-Disposition: form-data; name="file"; filename="a.csv"\r\n\r\n${lines(HEADER, manyRows(5))}`;
    const withOption = formOf({ 'a.csv': lines(HEADER, manyRows(5)) });
    withOption.append('dateOrder', 'dmy');
    const answers = [
      await upload(cut, '', { headers }),
      await upload(CLEAN, '', { headers }),
      await upload(CLEAN, '', { headers: { 'content-type': 'multipart/form-data' } }),
      await upload(formOf({})),
      await upload(withOption),
      await upload(undefined),
    ];
    expect(answers.map(({ status }) => status)).toEqual(Array(6).fill(400));
    expect((await server.get('/v1/flights?flightNumber=5')).body.total).toBe(0);
  });
});

describe('the answer to an upload', () => {
  it('tells what became of each file and row, also when one is refused', async () => {
    const { status, body } = await upload(
      formOf({
        'some.csv': lines(HEADER, ROWS, 'wrong'),
        'all.csv': lines(HEADER, ...Array(12).fill('wrong')),
      }),
    );
    expect(status).toBe(400);
    expect(body).toMatchObject({
      field: 'file',
      ignored: [],
      files: [
        { name: 'some.csv', status: 'imported', rejected: 1, warnings: [expect.stringContaining('line 5')] },
        { name: 'all.csv', status: 'refused', rejected: 12, error: expect.stringContaining('12 of 12') },
      ],
    });
    const [some, all] = body.files.map(({ id }) => body.rejections.filter(({ importId }) => importId === id));
    expect(some).toMatchObject([{ line: 5, reason: expect.stringContaining('where the header has') }]);
    expect(all.map(({ line }) => line)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
  });

  it('warns that flights whose arrival delays are all empty cannot be trained on', async () => {
    const header = 'FL_DATE,OP_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME,ARR_DELAY';
    const warningsOf = async (...rows) => (await upload(lines(header, ...rows))).body.files[0].warnings;
    const [empty, landed] = ['2019-03-01,HA,1,LAX,HNL,0800,350,', '2019-03-01,HA,2,LAX,HNL,0900,350,0'];
    expect(await warningsOf(empty)).toEqual([expect.stringContaining('cannot be trained on')]);
    expect(await warningsOf(empty, landed)).toEqual([]);
  });
});

describe('/v1/flights', () => {
  const identity = {
    carrier: 'ua',
    origin: 'KEWR',
    destination: 'iah',
    scheduledDeparture: '2013-12-05T17:30',
  };
  const post = (...flights) => server.post('/v1/flights', { flights });
  const stored = async (flightNumber) =>
    (await server.get(`/v1/flights?origin=ewr&flightNumber=${flightNumber}`)).body.items;

  it('merges parts in any order, and repeats change nothing', async () => {
    const parts = [
      { scheduledDurationMinutes: 235, tailNumber: 'n14228' },
      { actualDeparture: '2013-12-05T18:10' },
      { actualArrival: '2013-12-06T03:00Z', weatherDelayMinutes: 35, nasDelayMinutes: 0 },
    ];
    for (const flightNumber of ['123', '132', '213', '231', '312', '321']) {
      const flights = [...flightNumber].map((part) => ({ ...identity, flightNumber, ...parts[part - 1] }));
      for (const flight of flights) expect((await post(flight)).body).toMatchObject({ stored: 1 });
      expect((await post(...flights)).body).toEqual({ read: 3, stored: 0, duplicates: 3, warnings: [] });
      expect(await stored(`0${flightNumber}`)).toMatchObject([
        {
          carrier: 'UA',
          destination: 'IAH',
          scheduledDeparture: '2013-12-05T22:30:00Z',
          scheduledArrival: '2013-12-06T02:25:00Z',
          tailNumber: 'N14228',
          departureDelayMinutes: 40,
          arrivalDelayMinutes: 35,
          weatherDelayMinutes: 35,
        },
      ]);
    }
  });

  it("keeps a cancellation that comes before the schedule, and takes the route's duration meanwhile", async () => {
    await post({ ...identity, flightNumber: '8', scheduledDurationMinutes: 235 });
    await post({ ...identity, flightNumber: '9', cancelled: true });
    expect(await stored('9')).toMatchObject([
      { scheduledArrival: '2013-12-06T02:25:00Z', arrivalEstimated: true },
    ]);
    await post({ ...identity, flightNumber: '9', cancelled: false, scheduledArrival: '2013-12-05T20:00' });
    expect(await stored('9')).toMatchObject([{ cancelled: true, scheduledArrival: '2013-12-06T02:00:00Z' }]);
  });

  it('takes a correction to 0', async () => {
    await post({
      ...identity,
      flightNumber: '10',
      departureDelayMinutes: -5,
      arrivalDelayMinutes: 20,
      nasDelayMinutes: 20,
    });
    await post({ ...identity, flightNumber: '10', departureDelayMinutes: 0, nasDelayMinutes: 0 });
    expect(await stored('10')).toMatchObject([
      { departureDelayMinutes: 0, arrivalDelayMinutes: 20, nasDelayMinutes: 0 },
    ]);
  });

  it.each([
    ['origin', 'ZZZ'],
    ['destination', 'EWR'],
    ['carrier', 7],
    ['scheduledDeparture', '2013-03-10T02:30'],
    ['scheduledArrival', '2013-12-05T16:00'],
    ['actualArrival', '2013-12-05T16:00'],
    ['actualDeparture', '2014-12-05T17:30'],
    ['arrivalDelayMinutes', 1.5],
    ['gate', 'C71'],
  ])('refuses the whole batch for %s %s', async (field, value) => {
    const good = { ...identity, flightNumber: '77' };
    expect(await post(good, { ...good, [field]: value })).toMatchObject({
      status: 400,
      body: { field: `flights[1].${field}` },
    });
    expect(await stored('77')).toEqual([]);
  });

  it.each([[{}], [{ flights: [null] }], [{ flights: [[]] }]])('refuses the body %j', async (body) => {
    expect(await server.post('/v1/flights', body)).toMatchObject({ status: 400, body: { field: 'flights' } });
  });
});

describe('/v1/airports', () => {
  const search = async (text) => (await server.get(`/v1/airports?search=${text}`)).body.items;

  it('searches by name', async () => {
    expect((await search('newark'))[0]).toMatchObject({
      code: 'EWR',
      timeZone: 'America/New_York',
      stations: ['KEWR'],
    });
  });

  it('learns of a table that another process imports', async () => {
    expect(await search('14107')).toEqual([]);
    await flightcastJson(['import', writeScratchFile('airports.csv', BTS_AIRPORTS)], env);
    await expect.poll(() => search('14107')).toMatchObject([{ code: 'PHX' }]);
  });
});

it('undoes and deletes by route and command, and audits it', async () => {
  const file = (number) => lines(HEADER, ROWS[0].replace('2023-03-02,UA,12', `2019-05-06,UA,${number}`));
  const stored = async () => (await server.get('/v1/flights?from=2019-05&to=2019-05')).body.total;
  const ids = [];
  for (const number of [1, 2, 3]) ids.push((await upload(file(number))).body.files[0].id);

  expect((await server.request('DELETE', `/v1/imports/${ids[0]}`)).status).toBe(204);
  expect((await server.request('DELETE', `/v1/imports/${ids[0]}`)).status).toBe(404);
  expect(await flightcastJson(['imports', 'undo', `${ids[1]}`], env)).toMatchObject({ removed: 1 });
  expect((await flightcastJson(['imports'], env)).imports[0].id).toBe(ids[2]);
  const period = ['delete', 'flights', '--from', '2019-05-06', '--to', '2019-05-06'];
  expect(await flightcastJson(period, env)).toEqual({ deleted: false, flights: 1 });
  expect(await stored()).toBe(1);
  expect(await flightcastJson([...period, '--yes'], env)).toEqual({ deleted: true, flights: 1 });
  expect(await stored()).toBe(0);
  expect((await server.get('/v1/audit?limit=3')).body.items.map(({ action }) => action)).toEqual([
    'flightcast delete flights',
    'flightcast imports undo',
    expect.stringContaining('DELETE /v1/imports/'),
  ]);
});
