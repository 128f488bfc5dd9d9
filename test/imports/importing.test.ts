import fs from 'node:fs';
import path from 'node:path';
import { parse } from 'csv-parse/sync';
import { beforeEach, describe, expect, it } from 'vitest';
import { FlightFileReaderService } from '#src/imports/flight-file-reader.service.js';
import { ImportService } from '#src/imports/import.service.js';
import { OriginalRepository } from '#src/imports/original.repository.js';
import { DataRevisionRepository } from '#src/platform/changes/data-revision.repository.js';
import { packagePath } from '#src/platform/package.js';
import { scratchFolder, writeScratchFile } from '../support/files.ts';
import { flightcast } from '../support/program.ts';
import { collect, fromAsync, useStore } from '../support/store.ts';
import {
  BTS_AIRPORTS,
  BTS_CARRIERS,
  CLEAN,
  HEADER,
  ID_HEADER,
  ISD_STATIONS,
  lines,
  manyRows,
  ROWS,
  USERS_STATIONS,
} from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const BAD_ROWS = [
  ['2023-02-30,UA,1,EWR,SFO,0705,3,0,385,2565,x', 'FL_DATE "2023-02-30" is not a date'],
  ['2023-03-02,UA,1,EWR,SFO,0775,3,0,385,2565,x', 'CRS_DEP_TIME "0775" is not a time of day'],
  ['2023-03-02,UA,1,EWR,SFO,,3,0,385,2565,x', 'CRS_DEP_TIME is empty'],
  ['2023-03-02,UA,1,EWR,SFO,0705,0x1F,0,385,2565,x', 'ARR_DELAY "0x1F" is not a number'],
  ['2023-03-02,UA,1,EWR,SFO,0705,99999,0,385,2565,x', 'ARR_DELAY "99999" is not from -1440 to 10080'],
  ['2023-03-02,UA,1,EWR,SFO,0705,3,2,385,2565,x', 'CANCELLED "2" is neither 0 nor 1'],
  ['2023-03-02,UA,1,EWR,KEWR,0705,3,0,385,2565,x', 'Origin and destination are both EWR'],
  ['2023-03-02,UA,1,EWR,ZZZ,0705,3,0,385,2565,x', 'Unknown airport "ZZZ"'],
  ['2023-03-02,=A1,1,EWR,SFO,0705,3,0,385,2565,x', 'OP_UNIQUE_CARRIER "=A1" is not a carrier code'],
  ['2023-03-02,UA,1,EWR,SFO,0705,3,0,385,2565,"x', 'A quoted value is not closed properly'],
  ['2023-03-02,UA,1,EWR,SFO,0705,3', 'The row has 7 values where the header has 11'],
  ['2023-03-02,UA,1,EWR,SFO,0705,3,0,385,2565,x,y', 'The row has 12 values where the header has 11'],
];

describe('bad rows', () => {
  it('are set aside with their lines and reasons', async () => {
    const file = await store.import(
      lines(
        'A title',
        HEADER,
        '',
        BAD_ROWS.map(([row]) => row),
        manyRows(300),
      ),
    );
    expect(file).toMatchObject({ read: 312, stored: 300, rejected: 12 });
    expect(parse(await store.rejectedCsv(file.id), { columns: true })).toEqual(
      BAD_ROWS.map(([text, reason], at) => ({ line: String(at + 4), reason, text })),
    );
  });

  it('cannot run as formulas when downloaded', async () => {
    const file = await store.import(lines(HEADER, ROWS, '=cmd|x\0'));
    expect(parse(await store.rejectedCsv(file.id), { columns: true })).toMatchObject([
      { text: "'=cmd|x\uFFFD" },
    ]);
  });

  it('past the limit refuse the file, though batches of it were written', async () => {
    const content = lines(HEADER, manyRows(12_000), Array(700).fill(BAD_ROWS[0][0]));
    const revision = await store.get(DataRevisionRepository).current();
    const file = await store.import(content);
    expect(file.error).toMatch(/700 of 12,700 rows are bad, more than the limit of 5 %.*line 12002/);
    expect(await store.flights()).toEqual([]);
    expect(await store.query('SELECT FROM import_originals')).toEqual([]);
    expect(await store.get(DataRevisionRepository).current()).toBe(revision);
    expect(parse(await store.rejectedCsv(file.id))).toHaveLength(701);
    expect(await store.import(content, { maxRejectedPercent: 6 })).toMatchObject({
      stored: 12_000,
      rejected: 700,
    });
  });

  it('keep their place when a file is read without being stored', async () => {
    const file = writeScratchFile('a.csv', lines(HEADER, ROWS[2], BAD_ROWS[2][0], ROWS[0]));
    expect(await collect(store.get(FlightFileReaderService).read(file))).toMatchObject([
      { line: 2, flight: { origin: 'PHX' } },
      { line: 3, error: 'CRS_DEP_TIME is empty' },
      { line: 4, flight: { origin: 'EWR' } },
    ]);
    expect(await store.flights()).toEqual([]);
  });
});

describe('importing again', () => {
  it('changes nothing, and does not undo a later correction', async () => {
    const first = await store.import(CLEAN);
    expect(await store.import(CLEAN.replace('61.00', '75.00'))).toMatchObject({ stored: 1, duplicates: 2 });
    const [flights, revision] = [await store.flights(), await store.get(DataRevisionRepository).current()];
    expect(await store.import(CLEAN)).toMatchObject({ id: first.id, read: 3, stored: 0, duplicates: 3 });
    expect((await store.get(ImportService).replay()).files).toMatchObject([{ stored: 0 }, { stored: 0 }]);
    expect(flights[0].arrivalDelayMinutes).toBe(75);
    expect(await store.flights()).toEqual(flights);
    expect(await store.get(DataRevisionRepository).current()).toBe(revision);
  });

  it('at the same time stores each row once', async () => {
    const files = await Promise.all([CLEAN, CLEAN, `${CLEAN}\n`].map((content) => store.import(content)));
    expect(files.map(({ stored }) => stored).sort()).toEqual([0, 0, 3]);
  });

  it('has the original byte for byte', async () => {
    const { sha256 } = await store.import(`\uFEFF${CLEAN}`);
    expect(Buffer.concat(await fromAsync(store.get(OriginalRepository).read(sha256))).toString()).toBe(
      `\uFEFF${CLEAN}`,
    );
  });
});

describe('reference tables that come later', () => {
  const byIds = lines(
    ID_HEADER,
    '2012-05-01,19977,1,14107,11292,0800,0,110,,,',
    '2012-05-01,20417,2,11292,13930,1200,9,140,,,',
  );

  it('let a replay store what was waiting for them', async () => {
    const file = await store.import(byIds);
    expect(file).toMatchObject({ status: 'imported', stored: 0, rejected: 2 });
    expect(file.warnings).toEqual([expect.stringMatching(/2 rows.*14107, 11292.*T_MASTER_CORD.*--replay/)]);
    await store.import(BTS_AIRPORTS);
    expect((await store.get(ImportService).replay()).files[0]).toMatchObject({
      id: file.id,
      stored: 2,
      rejected: 0,
    });
    expect(await store.rejectedCsv(file.id)).toBe('line,reason,text\n');
  });

  it('give stored flights their codes and true zones, so that none is stored twice', async () => {
    await store.import(USERS_STATIONS);
    const { warnings } = await store.import(byIds);
    expect(warnings).toContainEqual(expect.stringMatching(/US daylight saving was assumed/));
    expect(await store.flights()).toMatchObject([
      { carrier: '19977', origin: '14107', scheduledDeparture: Date.parse('2012-05-01T14:00Z') },
    ]);

    await store.import(BTS_CARRIERS);
    await store.import(BTS_AIRPORTS);
    await store.get(ImportService).replay();
    const byCodes = byIds.replace('19977', 'UA').replace('14107', 'PHX');
    expect(await store.import(byCodes)).toMatchObject({ stored: 0, duplicates: 2 });
    expect(await store.flights()).toMatchObject([
      {
        carrier: 'UA',
        origin: 'PHX',
        destination: 'DEN',
        scheduledDeparture: Date.parse('2012-05-01T15:00Z'),
      },
      {
        carrier: 'OH',
        origin: 'DEN',
        destination: 'ORD',
        scheduledDeparture: Date.parse('2012-05-01T18:00Z'),
      },
    ]);
  });

  it('give stored reports their station codes', async () => {
    await store.import(USERS_STATIONS);
    await store.import(
      lines(
        'WBAN,Date,Time,SkyCondition,Visibility,DryBulbCelsius,WindSpeed,Altimeter',
        '03017,20120501,0053,CLR,10.00,9.0,8,29.90',
      ),
    );
    expect(await store.observations()).toMatchObject([{ station: 'WBAN03017' }]);
    await store.import(ISD_STATIONS);
    await store.get(ImportService).replay();
    expect(await store.observations()).toMatchObject([
      { station: 'KDEN', observedAt: Date.parse('2012-05-01T07:53Z') },
    ]);
  });
});

describe('the command', () => {
  const run = (parameters, env = {}) => flightcast(parameters, { DATABASE_URL: store.url, ...env });

  it('takes reference tables first, goes on past refused files, and then ends with 2', async () => {
    const folder = scratchFolder();
    const files = {
      'a.csv': lines(ID_HEADER, '2012-05-01,19977,1,14107,11292,0800,0,110,,,'),
      'b.csv': 'name,age\nAda,36\n',
      'c.csv': lines(HEADER, manyRows(100)),
      'README.md': '# Our data',
      'z.csv': BTS_AIRPORTS,
    };
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), content);
    const { exitCode, stdout, stderr } = await run(['import', folder, '--json'], {
      FLIGHTCAST_MAX_FILE_MB: '0.002',
    });
    expect(JSON.parse(stdout)).toMatchObject({
      files: [
        { name: 'z.csv', kind: 'reference', stored: 3 },
        { name: 'a.csv', kind: 'flights', read: 1, stored: 1, duplicates: 0, rejected: 0 },
        { name: 'b.csv', status: 'refused' },
        { name: 'c.csv', status: 'refused' },
      ],
      ignored: ['README.md'],
    });
    expect(stderr).toMatch(
      /b.csv was refused: .*\nc.csv was refused: .*FLIGHTCAST_MAX_FILE_MB.*\nThe other 2 files were imported/,
    );
    expect(exitCode).toBe(2);
  });

  it.each(['csv', 'parquet'])('exports %s that imports to the same rows', async (format) => {
    await store.import(CLEAN);
    await store.import(
      lines('FL_DATE,ORIGIN,DEST,CRS_DEP_TIME,WEATHER_DELAY,TAIL_NUM', '2023-11-05,EWR,MIA,130,,N1'),
    );
    await store.import(
      'KEWR 052051Z 28025G38KT 1/16SM -SN FG VV002 M02/M03 A2941\nKJFK 052051Z 00000KT 10SM CLR 01/M03 A2990\n',
      { reportsUntil: '2023-03' },
    );
    const flights = async () => (await store.flights()).map((flight) => ({ ...flight, importId: 0 }));
    const before = [await flights(), await store.observations()];
    const folder = scratchFolder();
    const exported = await Promise.all(
      ['flights', 'observations'].map((kind) =>
        run(['export', kind, '--out', path.join(folder, `${kind}[1].${format}`)]),
      ),
    );
    expect(exported).toMatchObject([{ exitCode: 0 }, { exitCode: 0 }]);
    await store.clear();
    expect((await store.get(ImportService).importPaths([folder])).files).toMatchObject([
      { stored: 4 },
      { stored: 2 },
    ]);
    expect([await flights(), await store.observations()]).toEqual(before);
  });

  it('exports a period as CSV on stdout', async () => {
    await store.import(CLEAN);
    const { stdout } = await run(['export', 'flights', '--from', '2023-03-02T12:00Z', '--to', '2023-03-02']);
    expect(parse(stdout, { columns: true })).toMatchObject([
      {
        carrier: 'UA',
        scheduledDeparture: '2023-03-02T12:05:00Z',
        scheduledArrival: '2023-03-02T18:30:00Z',
        arrivalDelayMinutes: '-14',
      },
    ]);
  });
});

it('reads every flight of the shipped sample', async () => {
  const counts = { rows: 0, errors: 0, cancelled: 0, estimated: 0 };
  let first;
  for await (const rows of store
    .get(FlightFileReaderService)
    .read(packagePath('assets/sample/flights.csv.gz'))) {
    for (const { flight, error } of rows) {
      counts.rows++;
      if (error) counts.errors++;
      if (flight?.cancelled) counts.cancelled++;
      if (flight?.arrivalEstimated) counts.estimated++;
      if (flight?.scheduledDeparture === Date.parse('2013-01-01T10:15Z')) first = flight;
    }
  }
  expect(counts).toEqual({ rows: 336_776, errors: 0, cancelled: 8255, estimated: 0 });
  expect(first).toMatchObject({
    flightNumber: '1545',
    tailNumber: 'N14228',
    scheduledArrival: Date.parse('2013-01-01T14:19Z'),
    arrivalDelayMinutes: 11,
  });
});
