import { gzipSync } from 'node:zlib';
import { strToU8, unzipSync, zipSync } from 'fflate';
import { beforeEach, expect, it } from 'vitest';
import { ImportService } from '#src/imports/import.service.js';
import { useStore } from '../support/store.ts';
import { CLEAN, HEADER, ID_HEADER, lines, manyRows, ROWS, workbook, zip } from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const storedRejections = async () => (await store.query('SELECT count(*) FROM import_rejections'))[0].count;
const repeated = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => make(at)));
const METAR = 'KBOS 150154Z 10SM\n';

function sheetWith(xml, cells = HEADER.split(',')) {
  const parts = unzipSync(workbook({ a: [cells] }));
  const sheet = 'xl/worksheets/sheet0.xml';
  const text = Buffer.from(parts[sheet]).toString().replace('</sheetData>', `${xml}</sheetData>`);
  return zipSync({ ...parts, [sheet]: strToU8(text) }, { level: 1 });
}

it.each([
  ['a table', () => gzipSync(lines(HEADER, ROWS) + 'x\n'.repeat(1e7))],
  ['raw reports', () => gzipSync(METAR + 'x\n'.repeat(1e7))],
  ['JSON', () => zip({ a: `{"icaoId":"KBOS","obsTime":1}${'{}\n'.repeat(1e6)}` })],
  ['a sheet', () => sheetWith('<row><c><v>1</v></c></row>'.repeat(200_000))],
])('stops reading %s once bad rows outnumber the others by 100,000', async (_, content) => {
  const file = await store.import(content());
  expect(file.error).toMatch(/are bad. Reading stops when they outnumber the others by 100,000/);
  expect(file.rejected).toBeLessThan(100_010);
  expect(await storedRejections()).toBe(1000);
  expect(await store.flights()).toEqual([]);
});

it.each([
  ['empty lines', () => gzipSync(CLEAN + '\n'.repeat(1e7))],
  ['comments among reports', () => gzipSync(METAR + '#\n'.repeat(1e7))],
])('stops reading millions of %s', async (_, content) => {
  expect((await store.import(content())).error).toMatch(/1,100,000 lines hold no row.* line 1\d{6},/);
});

it('takes all the empty rows that a spreadsheet may save, and a long run of bad rows in a good file', async () => {
  expect(await store.import(CLEAN + '\n'.repeat(1_048_572))).toMatchObject({ stored: 3 });
  const file = await store.import(lines(HEADER, Array(1200).fill('x'), manyRows(24_000)));
  expect(file).toMatchObject({ stored: 24_000, rejected: 1200 });
});

it('counts every row that waits for a table, and stores the first 100,000', async () => {
  const waiting = '2023-03-02,19977,1,14107,11292,0705,0,100,0,0,\n';
  const file = await store.import(lines(ID_HEADER) + waiting.repeat(110_000));
  expect(file).toMatchObject({ status: 'imported', rejected: 110_000 });
  expect(file.warnings).toContain('Only the first 100,000 rows that were set aside can be downloaded.');
  expect(await storedRejections()).toBe(100_000);
});

it('gives up on an archive after ten parts of junk, and not before', async () => {
  const junk = (from) => repeated(9, (at) => [`${from + at}.csv`, lines(HEADER) + 'x\n'.repeat(2000)]);
  const chunks = [Buffer.from(zip({ ...junk(10), '20.csv': CLEAN, ...junk(30) }))];
  const { files } = await store.get(ImportService).importStreams([{ name: 'a.zip', chunks }]);
  expect(files.map(({ read }) => read)).toEqual([...Array(9).fill(2000), 3, 2000, 0]);
  expect(files.at(-1).error).toMatch(/the rest of the archive were not read, since 10 files before it/);
});

it.each([
  [
    'archives that multiply their entries',
    () => {
      const entries = repeated(600, (at) => [`${at}.csv`, 'x']);
      return zip({ 'inner.zip': zip(entries), ...entries });
    },
    /1000 entries or sheets in all/,
  ],
  ['tags nested without end', () => sheetWith('<a>'.repeat(1e5)), /nested more than 100 deep/],
  [
    'a long text that every cell shows',
    () => sheetWith(`<row>${'<c t="s"><v>0</v></c>'.repeat(1000)}</row>`, ['x'.repeat(900_000)]),
    /Row 2 is longer than the limit/,
  ],
])('refuses %s', async (_, content, message) => {
  expect((await store.import(content())).error).toMatch(message);
});
