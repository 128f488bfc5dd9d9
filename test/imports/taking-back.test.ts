import { beforeEach, describe, expect, it } from 'vitest';
import { DirectoryService } from '#src/airports/directory.service.js';
import { FlightsService } from '#src/flights/flights.service.js';
import { DownloadRepository } from '#src/imports/download/download.repository.js';
import { ImportService } from '#src/imports/import.service.js';
import { RemovalService } from '#src/imports/removal/removal.service.js';
import { DataChangesService } from '#src/platform/changes/data-changes.service.js';
import { openContext } from '#src/platform/context.js';
import { periodOf } from '#src/platform/http/period.js';
import { LoadedDays } from '#src/timeline/loaded-days.js';
import { TimelineLoaderService } from '#src/timeline/timeline-loader.service.js';
import { TimelineModule } from '#src/timeline/timeline.module.js';
import { useStore } from '../support/store.ts';
import { METAR, TAF } from './format-samples.ts';
import { BTS_AIRPORTS, CLEAN, HEADER, ISD_STATIONS, lines, ROWS, zip } from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const undo = (id) => store.get(ImportService).undo(id);
const replay = async () => (await store.get(ImportService).replay()).files;
const deletePeriod = (kind, from, to = from) =>
  store.get(RemovalService).deletePeriod(kind, periodOf({ from, to }));
const list = async () => (await store.get(FlightsService).list({ limit: 9, offset: 0 })).items;
const numbers = async () => (await list()).map(({ flightNumber }) => flightNumber);
const originals = async () => (await store.query('SELECT DISTINCT sha256 FROM import_originals')).length;
const weather = (...rows) =>
  lines(
    'station,observedAt,temperatureC',
    rows.map(([hour, celsius, station = 'KBOS']) => `${station},2023-07-15T0${hour}:00Z,${celsius}`),
  );
const temperatures = async () => (await store.observations()).map(({ temperatureC }) => temperatureC);

const AMBIGUOUS = lines(HEADER, ROWS[0].replace('2023-03-02', '02/03/2023'));
const RETIMED = lines(
  'knownAt,carrier,flightNumber,date,origin,destination,scheduledDeparture,tailNumber',
  '2023-03-01T10:00Z,UA,99,,EWR,SFO,2023-03-02T10:00,',
  '2023-03-01T11:00Z,UA,99,2023-03-02,EWR,,2023-03-03T10:00,',
  '2023-03-01T12:00Z,UA,99,2023-03-02,EWR,,,N1',
);

describe('undo', () => {
  it('leaves flights as if the file had never come, also for a replay, and the file can come again', async () => {
    await store.import(CLEAN);
    const before = await list();
    const wrong = lines(HEADER, ROWS[0].replace('-14.00', '99'), ROWS[1].replace('B6,7', 'B6,8'));
    const { id } = await store.import(wrong);
    expect(await list()).not.toEqual(before);
    expect(await undo(id)).toMatchObject({ id, removed: 2 });
    expect(await replay()).toHaveLength(1);
    expect(await list()).toEqual(before);
    expect(await originals()).toBe(1);
    await expect(undo(id)).rejects.toThrow(`There is no import ${id}`);
    expect(await store.import(wrong)).toMatchObject({ stored: 2 });
  });

  it('keeps an original while another of its entries needs it', async () => {
    const { id } = await store.import(zip({ 'a.csv': CLEAN, 'b.csv': RETIMED }));
    await undo(id);
    expect(await replay()).toMatchObject([{ name: 'file/b.csv', status: 'imported' }]);
    await undo(id + 1);
    expect([await originals(), await list()]).toEqual([0, []]);
  });

  it('takes out only the reports that the file added, which another file can then bring', async () => {
    await store.import(weather([1, 10]));
    const { id } = await store.import(weather([1, 11], [2, 12]));
    const later = weather([2, 13], [3, 14]);
    await store.import(later);
    await undo(id);
    expect(await temperatures()).toEqual([11, 14]);
    expect(await store.import(later)).toMatchObject({ stored: 1 });
  });

  it('finds reports that were copied in bulk, or have since got the code of their station', async () => {
    const rows = Array.from(
      { length: 2000 },
      (_, at) => `WBAN03017,${new Date(1.6e12 + at * 6e4).toISOString()},5`,
    );
    const { id } = await store.import(lines('station,observedAt,temperatureC', rows));
    await store.import(ISD_STATIONS);
    expect((await store.observations())[0].station).toBe('KDEN');
    expect(await undo(id)).toMatchObject({ removed: 2000 });
  });

  it('takes weather out of the memory of another replica', async () => {
    await store.import(weather([1, 10]));
    const { id } = await store.import(
      lines(METAR, TAF.replace('311730Z 3118/0118', '150130Z 1502/1602').split(' PROB')[0]),
      { reportsUntil: '2023-07' },
    );
    const replica = await openContext([TimelineModule], { databaseUrl: store.url });
    try {
      const days = new LoadedDays(replica.get(TimelineLoaderService));
      await replica.get(DataChangesService).subscribe((change) => change && days.follow(change));
      const asOf = Date.parse('2023-07-15T03:00Z');
      await days.cover(asOf);
      const boston = store.get(DirectoryService).current.find('BOS');
      const held = () => [
        days.timeline.observationsAt(boston, 0, asOf).length,
        !!days.timeline.forecastAt(boston, asOf),
      ];
      expect(held()).toEqual([2, true]);
      await undo(id);
      await expect.poll(held, { timeout: 10_000 }).toEqual([1, false]);
    } finally {
      await replica.close();
    }
  });

  it('is refused for a reference table', async () => {
    await expect(undo((await store.import(BTS_AIRPORTS)).id)).rejects.toThrow('Import a corrected table');
  });
});

describe('a file that is sent again with other options', () => {
  it('replaces its first reading', async () => {
    const { id } = await store.import(AMBIGUOUS, { dateOrder: 'mdy' });
    expect(await store.import(AMBIGUOUS, { dateOrder: 'dmy' })).toMatchObject({
      id,
      stored: 1,
      warnings: [expect.stringContaining('has replaced')],
    });
    expect(await list()).toMatchObject([{ date: '2023-03-02' }]);
    await store.import(METAR, { reportsUntil: '2023-06' });
    await store.import(METAR, { reportsUntil: '2023-07' });
    expect(await store.observations()).toMatchObject([{ observedAt: Date.parse('2023-07-15T01:54Z') }]);
  });

  it('keeps its first reading if the second is refused', async () => {
    const file = lines(HEADER, ROWS[0].replace('2023-03-02', '03/14/2023'));
    await store.import(file);
    expect(await store.import(file, { dateOrder: 'dmy' })).toMatchObject({ status: 'refused' });
    expect(await list()).toMatchObject([{ date: '2023-03-14' }]);
  });

  it('keeps later corrections if the options change nothing', async () => {
    await store.import(weather([1, 10]));
    await store.import(weather([1, 11]));
    expect(await store.import(weather([1, 10]), { dateOrder: 'dmy' })).toMatchObject({ warnings: [] });
    expect(await temperatures()).toEqual([11]);
  });

  it('is warned of the way out if version 0.1 imported it, as its undo is', async () => {
    const { id } = await store.import(AMBIGUOUS, { dateOrder: 'mdy' });
    await store.query('UPDATE imports SET records_source = DEFAULT; UPDATE flights SET import_id = NULL');
    expect((await store.import(AMBIGUOUS, { dateOrder: 'dmy' })).warnings).toEqual([
      expect.stringMatching(/were not taken out.*flightcast delete/),
    ]);
    await expect(undo(id)).rejects.toThrow(/version 0\.1.*flightcast delete/);
    expect(await list()).toHaveLength(2);
  });
});

describe('what is deleted comes back with its file, but not with a replay', () => {
  it('holds for a period of flights, with those retimed into it', async () => {
    await store.import(CLEAN);
    await store.import(RETIMED);
    expect(await deletePeriod('flights', '2023-03-03', '2023-03-15')).toEqual({ flights: 2 });
    expect((await replay())[0].warnings).toEqual([expect.stringContaining('have been deleted')]);
    expect(await numbers()).toEqual(['7', '12']);
    expect(await store.query('SELECT FROM flight_news')).toEqual([]);
    expect(await store.import(CLEAN)).toMatchObject({ stored: 1, duplicates: 2, warnings: [] });
    await replay();
    expect(await numbers()).toEqual(['7', '12', '1400']);
  });

  it('lets a download fetch its month again, as an undo does', async () => {
    const downloads = store.get(DownloadRepository);
    const months = async () =>
      (await store.query('SELECT month FROM downloads ORDER BY 1')).map(({ month }) => month);
    const { id } = await store.import(CLEAN);
    for (const month of ['2023-02', '2023-03']) await downloads.markDone('bts-flights', month, [''], id);
    await deletePeriod('flights', '2023-02');
    expect(await months()).toEqual(['2023-03']);
    await undo(id);
    expect(await months()).toEqual([]);
  });

  it('holds for single flights', async () => {
    await store.import(CLEAN);
    await store.import(RETIMED);
    for (const { id, carrier } of await list())
      if (carrier === 'UA') await store.get(FlightsService).delete(id);
    await replay();
    expect(await numbers()).toEqual(['7', '1400']);
    expect(await store.query('SELECT FROM flight_news')).toEqual([]);
    await store.import(RETIMED);
    expect(await numbers()).toEqual(['7', '99', '1400']);
  });

  it('holds for a period of weather', async () => {
    const send = () => store.import(lines(METAR, TAF), { reportsUntil: '2023-07' });
    const stored = () => store.get(RemovalService).count('weather', periodOf({}));
    await send();
    expect(await deletePeriod('weather', '2023-07-31')).toEqual({ observations: 0, forecasts: 1 });
    await replay();
    expect(await stored()).toEqual({ observations: 1, forecasts: 0 });
    await send();
    expect(await stored()).toEqual({ observations: 1, forecasts: 1 });
  });
});
