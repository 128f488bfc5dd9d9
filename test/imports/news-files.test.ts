import { beforeEach, describe, expect, it } from 'vitest';
import { FlightsService } from '#src/flights/flights.service.js';
import { csvPieces } from '#src/imports/export/export-table.js';
import { ExportService } from '#src/imports/export/export.service.js';
import { parquetPieces } from '#src/imports/export/parquet-writer.js';
import { FlightFileReaderService } from '#src/imports/flight-file-reader.service.js';
import { writeScratchFile } from '../support/files.ts';
import { ALL_TIME, fromAsync, useStore } from '../support/store.ts';
import { TAF } from './format-samples.ts';
import { lines } from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const ID = '20240305T1500Z-EWR-ORD-UA-464';
const NAME = { carrier: 'UAL', flightNumber: 'UA0464', origin: 'ewr' };
const BY_DATE = { ...NAME, date: '2024-03-05' };
const SCHEDULE = { ...NAME, destination: 'ORD', scheduledDeparture: '2024-03-05T10:00' };
const at = (clock) => `2024-03-05T${clock}`;
const STORY = [
  {
    ...SCHEDULE,
    knownAt: at('01:00'),
    scheduledArrival: at('11:30'),
    tailNumber: 'n1',
    distanceMiles: 719.5,
  },
  { ...BY_DATE, knownAt: at('02:00'), scheduledDeparture: at('11:00') },
  { ...BY_DATE, knownAt: at('09:00:00.250'), cancelled: false, estimatedArrival: at('13:00') },
  { ...BY_DATE, knownAt: at('09:00:00.125'), cancelled: true },
  { id: ID, knownAt: at('16:45Z'), actualDeparture: at('11:40'), tailNumber: 'N2' },
  { ...BY_DATE, arrivalDelayMinutes: 35, nasDelayMinutes: 35, weatherDelayMinutes: 0 },
];

function csvOf(items) {
  const names = [...new Set(items.flatMap(Object.keys))];
  return lines(
    names.join(),
    items.map((item) => names.map((name) => item[name] ?? '').join()),
  );
}
const list = async (query = {}) =>
  (await store.get(FlightsService).list({ limit: 9, offset: 0, ...query })).items;
const news = () =>
  store.query(
    'SELECT flight_id, known_at, named_by, date, destination, facts FROM flight_news ORDER BY known_at',
  );
async function exported(kind, pieces = csvPieces) {
  let all;
  await store.get(ExportService).export(kind, ALL_TIME, async (table) => {
    all = await fromAsync(pieces(table));
  });
  return Buffer.concat(all.map((piece) => Buffer.from(piece)));
}

describe('a file with a knownAt column', () => {
  it('is news, in which an empty cell says nothing and false takes back', async () => {
    expect(await store.import(csvOf(STORY))).toMatchObject({
      format: 'flight-news',
      read: 6,
      rejected: 0,
      warnings: [],
    });
    expect(await list()).toMatchObject([
      {
        id: ID,
        scheduledDeparture: '2024-03-05T16:00:00Z',
        estimatedArrival: '2024-03-05T19:00:00Z',
        tailNumber: 'N2',
        departureDelayMinutes: 40,
        arrivalDelayMinutes: 35,
        weatherDelayMinutes: 0,
        carrierDelayMinutes: null,
        cancelled: false,
      },
    ]);
    expect(await list({ asOf: at('14:00:00.200Z') })).toMatchObject([
      { status: 'cancelled', tailNumber: 'N1' },
    ]);
    expect(await list({ asOf: at('14:01Z') })).toMatchObject([{ status: 'scheduled' }]);
  });

  it.each([
    ['CSV', csvPieces],
    ['Parquet', parquetPieces],
  ])('is exported as %s that imports to the same flights and news', async (_, pieces) => {
    await store.import(csvOf(STORY));
    const before = [await list(), await news()];
    const file = await exported('news', pieces);
    await store.clear();
    expect(await store.import(file)).toMatchObject({ read: 6, rejected: 0 });
    expect([await list(), await news()]).toEqual(before);
  });

  it.each([
    [{ ...BY_DATE, knownAt: '2099-01-01T00:00Z' }, 'knownAt is in the future'],
    [{ ...BY_DATE, knownAt: '2024-03-05' }, 'has no time of day'],
    [{ ...BY_DATE, carrier: '', knownAt: at('03:00') }, 'carrier is needed'],
    [{ ...NAME, knownAt: at('03:00') }, 'are needed without id or date'],
    [{ ...BY_DATE, cancelled: 'maybe' }, 'is neither 0 nor 1'],
    [{ id: ID.replace('464', '465'), knownAt: at('03:00') }, 'id names no stored flight'],
    [{ ...BY_DATE, estimatedDeparture: '2024-04-05T10:00' }, 'estimatedDeparture is too far'],
  ])('sets %j aside with its line', async (item, reason) => {
    const file = await store.import(csvOf([STORY[0], item, STORY[1]]));
    expect(file).toMatchObject({ read: 3, stored: 2, duplicates: 0, rejected: 1 });
    expect(await store.rejectedCsv(file.id)).toMatch(new RegExp(`\n3,.*${reason}`));
  });

  it('is refused whole if too many rows fit no flight, or if its columns name none', async () => {
    const strays = [1, 2].map((number) => ({ id: ID + number, knownAt: at('03:00') }));
    expect((await store.import(csvOf([STORY[0], ...strays]))).error).toContain('2 of 3 rows are bad');
    expect(await list()).toEqual([]);
    expect((await store.import(csvOf([{ ...NAME, knownAt: at('03:00') }]))).error).toContain(
      'name no flight',
    );
  });

  it('reads the columns that other layouts of flights have', async () => {
    await store.import(
      csvOf([{ ...STORY[0], arrivalEstimated: true, DEP_DELAY_NEW: 5, CANCELLATION_CODE: 'B' }]),
    );
    expect(await list()).toMatchObject([
      { arrivalEstimated: true, departureDelayMinutes: 5, cancelled: true },
    ]);
  });

  it('warns of a likely retime and of news without a schedule', async () => {
    const retimed = { ...STORY[0], knownAt: at('02:00'), scheduledDeparture: at('10:20') };
    const { warnings } = await store.import(csvOf([STORY[0], retimed, { ...STORY[3], flightNumber: '9' }]));
    expect(warnings).toEqual([
      expect.stringMatching(/To retime a flight.*line 3/),
      expect.stringMatching(/before the schedule.*line 4/),
    ]);
  });

  it('is not taken for a list of flights to predict', async () => {
    const rows = store.get(FlightFileReaderService).read(writeScratchFile('news.csv', csvOf(STORY)));
    await expect(fromAsync(rows)).rejects.toThrow('holds news of flights');
  });
});

it('reads estimates in a file without knownAt, where id and date keep their old meaning', async () => {
  const row = {
    id: 7,
    date: '2024-03-05',
    ...SCHEDULE,
    scheduledDeparture: '23:30',
    scheduledDurationMinutes: 150,
  };
  await store.import(
    csvOf([
      { ...row, estimatedDeparture: '00:10', estimatedArrival: '2024-03-06T01:45' },
      { ...row, flightNumber: 5 },
    ]),
  );
  expect(await list()).toMatchObject([
    { estimatedDeparture: '2024-03-06T05:10:00Z', estimatedArrival: '2024-03-06T07:45:00Z' },
    { estimatedDeparture: null },
  ]);
  expect(await news()).toMatchObject([{ named_by: 'schedule', known_at: null }]);
});

it('exports a row for each period of a forecast', async () => {
  await store.import(TAF, { reportsUntil: '2023-07' });
  const [{ periods }] = await store.query('SELECT periods FROM forecasts');
  const [, ...rows] = String(await exported('forecasts'))
    .trim()
    .split('\n');
  expect(rows).toHaveLength(periods.length);
  expect(rows).toContainEqual(
    expect.stringMatching(
      /^KBOS,2023-07-31T17:30:00Z,.*,temporary,2023-07-31T20:00:00Z,2023-08-01T00:00:00Z,30,.*,2000,TSRA,/,
    ),
  );
});
