import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { beforeAll, describe, expect, it } from 'vitest';
import { AirportDirectory } from '#src/aviation/airports/airport-directory.js';
import { decodeReports, splitReports } from '#src/aviation/reports/decode.js';
import { parseDateTime } from '#src/aviation/time/date-time.js';
import { delimitedRecords } from '#src/imports/reading/delimited.js';
import { recognise } from '#src/imports/reading/recognise.js';
import { RowCollector } from '#src/imports/storing/row-collector.js';
import { parseClock, parseDateCell } from '#src/imports/tables/dates.js';
import { InputError } from '#src/platform/errors.js';
import { fuzzing, mutationsOf, resultOr, textMutationsOf } from '../support/mutations.ts';
import { collect, useStore } from '../support/store.ts';
import { BULLETIN, FORMAT_SAMPLES, METAR, TAF } from './format-samples.ts';
import { CLEAN, HEADER, workbook, zip } from './samples.ts';

const NOW = Date.UTC(2023, 7, 2);
const directory = new AirportDirectory([
  { table: 'qclcdStations', key: '14739', callSign: 'BOS', utcOffsetMinutes: -300 },
]);

/** The paths of values that no column could hold. */
function unstorable(value, path = '') {
  if (typeof value === 'number') return Number.isFinite(value) ? [] : [path];
  if (typeof value === 'string') return value.includes('\0') || !value.isWellFormed() ? [path] : [];
  return Object.entries(value ?? {}).flatMap(([key, inner]) => unstorable(inner, `${path}.${key}`));
}

async function read(bytes) {
  const content = await recognise({ type: 'text', member: '', bytes: () => [Buffer.from(bytes)] });
  const output = new RowCollector({ importedAt: NOW, now: NOW });
  await collect(content.read({ directory, importedAt: NOW, output }));
  return output;
}

it('decodes any text as reports, and accounts for each', () => {
  const property = fc.property(textMutationsOf(METAR, TAF, BULLETIN), (text) => {
    const { observations, forecasts, errors } = decodeReports(text, NOW);
    expect(observations.length + forecasts.length + errors.length).toBe(splitReports(text).length);
    expect(unstorable([observations, forecasts])).toEqual([]);
  });
  fc.assert(property, fuzzing(600));
});

it('keeps half a surrogate pair out of a stored report', () => {
  expect(decodeReports('KBOS 150154Z 10SM \ud800', NOW).observations[0].rawText).toBe(
    'METAR KBOS 150154Z 10SM',
  );
});

it('reads any text as a date and a time of day, or as none', () => {
  const samples = [
    '2023-11-05T01:30:15.5-05:00',
    '1/2/2024 12:00:00 AM',
    'Tue, 3rd March 2023 7:05',
    '45000,5',
    '705',
  ];
  const property = fc.property(textMutationsOf(...samples), (text) => {
    const results = [parseDateCell(text, 'dmy'), parseClock(text), parseDateTime(text, 'America/New_York')];
    expect(unstorable(results)).toEqual([]);
  });
  fc.assert(property, fuzzing(600));
});

it.each(Object.entries(FORMAT_SAMPLES))(
  'reads damaged %s into storable rows, or refuses it',
  async (_, sample) => {
    const whole = await read(sample);
    expect([whole.read > 0, whole.firstRejections]).toEqual([true, []]);
    const property = fc.asyncProperty(mutationsOf(sample), async (bytes) => {
      const collector = await resultOr(InputError, () => read(bytes));
      expect(unstorable(collector?.takeBatch())).toEqual([]);
    });
    await fc.assert(property, fuzzing(60));
  },
);

// At these sizes a quadratic reader runs for minutes, and so into the test's timeout.
describe('gets through', () => {
  it('half a million carriage returns', () => {
    expect(splitReports(`${'\r'.repeat(500_000)}${METAR}`)).toMatchObject([{ text: METAR }]);
  });

  it('lines that each leave a quote open', async () => {
    const records = await collect(delimitedRecords([Array(2000).fill(`${'x","'.repeat(500)}`)], ','));
    expect(records.filter(({ problem }) => problem)).toHaveLength(2000);
  });

  it('cells full of qualifiers', async () => {
    const row = `BOS,2023-07-15 01:54,${'s'.repeat(9990)}x\n`;
    expect((await read(`station,valid,tmpf\n${row.repeat(1500)}`)).rejected).toBe(1500);
  });

  it('a very wide header that rows repeat in part', async () => {
    const { read: rows } = await read(`${HEADER}${','.repeat(200_000)}\n${`${HEADER}\n`.repeat(20_000)}`);
    expect(rows).toBe(0);
  });
});

describe('an import', () => {
  const store = useStore();
  beforeAll(() => store.import(FORMAT_SAMPLES.qclcdStations));

  it('takes an airport whose long name is cut inside a character', async () => {
    const table = FORMAT_SAMPLES.btsAirports.replace('Chicago', `Chicago${'😀'.repeat(200)}`);
    expect(await store.import(table)).toMatchObject({ status: 'imported', stored: 3 });
  });

  it('takes an exported report with a NUL in its raw text', async () => {
    const table = FORMAT_SAMPLES.ownExport.replace('METAR KBOS', 'METAR\0KBOS');
    expect(await store.import(table)).toMatchObject({ status: 'imported', stored: 1 });
    expect(await store.observations()).toMatchObject([{ rawText: 'METAR KBOS' }]);
  });

  const book = workbook({
    a: [HEADER.split(','), [{ date: 44987 }, 'UA', 12, 'EWR', 'SFO', 705, -14, 0, 385, 2565.125, 'Newark']],
  });
  const parts = unzipSync(book);
  const damagedXml = fc
    .constantFrom(...Object.keys(parts))
    .chain((name) => mutationsOf(parts[name]).map((xml) => zip({ ...parts, [name]: xml })));
  const nested = zip({ 'a.csv': CLEAN, 'b.gz': gzipSync(METAR), 'c.zip': zip({ d: CLEAN }) });

  it.each([
    ['text', mutationsOf(...Object.values(FORMAT_SAMPLES))],
    ['XML in a workbook', damagedXml],
    ['archives', mutationsOf(gzipSync(CLEAN), nested, book)],
  ])('of damaged %s ends as imported, or as refused with a reason', async (_, files) => {
    const property = fc.asyncProperty(files, async (bytes) => {
      const { status, error, read: rows, stored, duplicates, rejected } = await store.import(bytes);
      if (status === 'refused') expect(error).toMatch(/\w/);
      else expect(stored + duplicates + rejected).toBe(rows);
    });
    await fc.assert(property, fuzzing(40));
  });
});
