import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { ImportService } from '#src/imports/import.service.js';
import { useStore } from '../support/store.ts';
import { CLEAN, HEADER, lines, manyRows, ROWS, workbook, zip } from './samples.ts';

const store = useStore();
let cleanFlights;
beforeAll(async () => {
  await store.import(CLEAN);
  cleanFlights = (await store.flights()).map((flight) => ({ ...flight, importId: expect.any(Number) }));
});
beforeEach(() => store.clear());

const delimitedBy = (delimiter) => CLEAN.replace(/,(?! )/g, delimiter);
const withDates = (spell) => CLEAN.replace(/2023-03-(\d\d)/g, (_, day) => spell(day));
const SHEET = [
  ['On-time report'],
  [],
  HEADER.split(','),
  [{ date: 44987 }, 'UA', 12, 'EWR', 'SFO', { date: 425 / 1440 }, -14, 0, 385, 2565],
  [{ date: 44987 }, 'B6', 7, 'SJU', 'JFK', 30, 61, 0, 240, 1598.5, 'San Juan'],
  ['2023-03-14', 'AA', 1400, 'PHX', 'ORD', '2359', null, 1, 205, 1440],
];

it('reads the clean file', () => {
  expect(cleanFlights).toMatchObject([
    { origin: 'SJU', scheduledDeparture: Date.parse('2023-03-02T04:30Z'), distanceMiles: 1598.5 },
    { origin: 'EWR', scheduledDeparture: Date.parse('2023-03-02T12:05Z'), arrivalDelayMinutes: -14 },
    { origin: 'PHX', scheduledDeparture: Date.parse('2023-03-15T06:59Z'), cancelled: true },
  ]);
});

it.each(
  Object.entries({
    'a byte-order mark': `\uFEFF${CLEAN}`,
    'UTF-16LE with tabs': iconv.encode(delimitedBy('\t'), 'utf-16le', { addBOM: true }),
    'UTF-16BE without a mark': iconv.encode(CLEAN, 'utf-16be'),
    'Windows-1252': iconv.encode(CLEAN, 'windows-1252'),
    'semicolons and decimal commas': `sep=;\n${delimitedBy(';').replaceAll('.', ',').replace('2565,00', '2.565')}`,
    'thousands separators': CLEAN.replace('2565.00', '"2,565"')
      .replace('1400', '"1,400"')
      .replace('2359', '"2,359"'),
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    'CR and no last line end': CLEAN.replaceAll('\n', '\r').trimEnd(),
    'lower case': CLEAN.toLowerCase(),
    'stray spaces': delimitedBy(' , '),
    'empty rows, a title and a repeated header': lines(
      'Flights, March',
      '',
      HEADER,
      ',,,,',
      ROWS[0],
      HEADER,
      '',
      ROWS.slice(1),
    ),
    'a line end in a quoted cell': CLEAN.replace('Newark, NJ', 'Newark,\nNJ'),
    'clock times': CLEAN.replace('0705', '7:05').replace('0030', '12:30 AM').replace('2359', '23:59:00'),
    'month first': withDates((day) => `3/${Number(day)}/23`),
    'day first': withDates((day) => `${day}/03/2023`),
    'month names': withDates((day) => `${day}-Mar-2023`),
    'numbers as pandas writes them': withDates((day) => `202303${day}.0`)
      .replace('0705', '705.0')
      .replace(',12,', ',12.0,'),
    'empty ends left off': CLEAN.replace(/,".*"$/gm, ''),
    'compact dates': withDates((day) => `202303${day}`),
    "a spreadsheet's day numbers": withDates((day) => 44985 + Number(day)),
    gzip: gzipSync(CLEAN),
    'a zip with a readme': zip({ 'readme.html': '<p>', './a/flights.csv': CLEAN, '__MACOSX/._a': 'x' }),
    'a gzip in a zip': zip({ 'flights.gz': gzipSync(CLEAN) }),
    'xlsx with a sheet of notes': workbook({ Notes: [['Saved on Monday']], Flights: SHEET }),
  }),
)('gives the same rows with %s', async (_, content) => {
  expect(await store.import(content)).toMatchObject({ kind: 'flights', read: 3, stored: 3, rejected: 0 });
  expect(await store.flights()).toEqual(cleanFlights);
});

it('reads the number 1.234 in a sheet as a fraction', async () => {
  await store.import(workbook({ Flights: [SHEET[2], SHEET[3].with(9, 256.125)] }));
  expect(await store.flights()).toMatchObject([{ distanceMiles: 256.125 }]);
});

it('imports each data file of a zip', async () => {
  const upload = { name: 'both.zip', chunks: [zip({ 'a.csv': lines(HEADER, ROWS[0]), 'b.csv': CLEAN })] };
  const { files } = await store.get(ImportService).importStreams([upload]);
  expect(files).toMatchObject([
    { name: 'both.zip/a.csv', stored: 1 },
    { name: 'both.zip/b.csv', stored: 2, duplicates: 1 },
  ]);
});

describe('day and month', () => {
  const ambiguous = lines(HEADER, ROWS[0].replace('2023-03-02', '02/03/2023'));
  const days = async () =>
    (await store.flights()).map((flight) => new Date(flight.scheduledDeparture).toISOString().slice(0, 10));

  it('are not guessed', async () => {
    expect((await store.import(ambiguous)).error).toMatch(
      /"02\/03\/2023" on line 2 is ambiguous.*--date-order/,
    );
    expect(await days()).toEqual([]);
  });

  it.each([
    ['dmy', '2023-03-02'],
    ['mdy', '2023-02-03'],
  ])('follow the flag %s', async (dateOrder, day) => {
    await store.import(ambiguous, { dateOrder });
    expect(await days()).toEqual([day]);
  });

  it("follow the file's month column", async () => {
    await store.import(ambiguous.replace(HEADER, `MONTH,${HEADER}`).replace('02/03', '3,02/03'));
    expect(await days()).toEqual(['2023-03-02']);
  });

  it('follow a date far down the file', async () => {
    const rows = manyRows(3000).map((row, at) =>
      row.replace('2023-03-02', at < 2999 ? '02/03/2023' : '14/03/2023'),
    );
    await store.import(lines(HEADER, rows));
    expect(new Set(await days())).toEqual(new Set(['2023-03-02', '2023-03-14']));
  });
});

it.each([
  ['an empty file', '', /is empty/],
  ['another table', 'name,age\nAda,36\n', /no known format.*"name,age"/],
  ['noise', Buffer.concat([Buffer.from([0, 1]), randomBytes(3000)]), /no known format/],
  ['an old workbook', Buffer.from('d0cf11e0a1b11ae1', 'hex'), /Save it as .xlsx/],
  [
    'a gzip cut short',
    gzipSync(lines(HEADER, manyRows(40_000))).subarray(0, -200),
    /gzip file is damaged or cut short/,
  ],
  ['a zip cut short', zip({ 'a.csv': CLEAN }).subarray(0, -30), /zip file is damaged/],
  ['a damaged Parquet file', 'PAR1 and no more', /Parquet file is damaged/],
  ['an endless line', `${CLEAN}${'x'.repeat(3e6)}`, /Line 5 is longer than the limit/],
  [
    'a gzip bomb',
    Buffer.concat([gzipSync(CLEAN), ...Array(100).fill(gzipSync(`${' '.repeat(1e6)}\n`))]),
    /200 times its size/,
  ],
  ['a zip bomb', zip({ 'a.csv': Buffer.alloc(34e6) }), /200 times its size/],
  ['broken JSON', '[{"temp": NaN}]', /line 1 is not valid JSON/],
  [
    'the text 1.234 in a sheet',
    workbook({ Flights: [SHEET[2], SHEET[3].with(9, '2.565')] }),
    /"2.565" could have decimals or thousands/,
  ],
  ['deep nesting', gzipSync(gzipSync(gzipSync(gzipSync(CLEAN)))), /nested more than 3 deep/],
  [
    '1.234 with no telling mark',
    'FL_DATE;ORIGIN;DEST;CRS_DEP_TIME;DISTANCE\n2023-03-02;EWR;MIA;700;1.085\n',
    /Line 2: DISTANCE "1.085"/,
  ],
])('refuses %s and stores nothing', async (_, content, reason) => {
  expect(await store.import(content)).toMatchObject({
    status: 'refused',
    stored: 0,
    error: expect.stringMatching(reason),
  });
  expect(await store.flights()).toEqual([]);
});
