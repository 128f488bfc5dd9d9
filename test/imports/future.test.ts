import { beforeEach, describe, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { FlightFeedService } from '#src/flights/feed/flight-feed.service.js';
import { ImportService } from '#src/imports/import.service.js';
import { useStore } from '../support/store.ts';
import { lines } from './samples.ts';

const store = useStore();
beforeEach(() => store.clear());

const inTime = (ahead) => `${new Date(Date.now() + ahead).toISOString().slice(0, 16)}Z`;
const flight = (ahead, news = {}) => ({
  carrier: 'UA',
  origin: 'EWR',
  destination: 'IAH',
  scheduledDeparture: inTime(ahead),
  scheduledDurationMinutes: 120,
  ...news,
});
const feed = (...flights) => store.get(FlightFeedService).take(flights);
const csv = (...rows) => lines(Object.keys(rows[0]).join(), ...rows.map((row) => Object.values(row).join()));
const partitions = () =>
  store.query("SELECT relname FROM pg_class WHERE relname ~ '_\\d{4}_\\d\\d$' ORDER BY 1");
const monthly = (months) =>
  Array.from({ length: months }, (_, month) => new Date(Date.UTC(1990, month, 15)).toISOString());

describe('a flight', () => {
  it.each([
    ['arrivalDelayMinutes', 'an arrival', 16 * 365 * DAY, 30],
    ['arrivalDelayMinutes', 'an arrival', -HOUR, 0],
    ['arrivalDelayMinutes', 'an arrival', -DAY, 3000],
    ['actualArrival', 'an arrival', -HOUR, inTime(HOUR)],
    ['departureDelayMinutes', 'a departure', -HOUR, 120],
    ['actualDeparture', 'a departure', HOUR, inTime(HOUR)],
    ['diverted', 'a diversion', DAY, true],
    ['nasDelayMinutes', 'a cause of delay', DAY, 20],
  ])('whose %s is %s yet to come is refused by the feed and in a file', async (field, what, ahead, value) => {
    const wrong = flight(ahead, { [field]: value });
    await expect(feed(flight(-DAY), wrong)).rejects.toThrow(`flights[1].${field} reports ${what}`);
    expect((await store.import(csv(wrong))).error).toMatch(
      new RegExp(`line 2: The row reports ${what}.* future`),
    );
    expect(await store.flights()).toEqual([]);
  });

  it.each([
    ['a schedule', 700 * DAY, {}],
    ['a cancellation', 30 * DAY, { cancelled: true }],
    ['causes of 0', DAY, { weatherDelayMinutes: 0 }],
    ['a departure by a fast clock', 10 * MINUTE, { departureDelayMinutes: 0 }],
    ['an early departure', 30 * MINUTE, { departureDelayMinutes: -30 }],
    ['a diversion on the way', -HOUR, { diverted: true }],
    [
      'an arrival sooner than the route suggests',
      -HOUR,
      { scheduledDurationMinutes: null, arrivalDelayMinutes: 0 },
    ],
  ])('may have %s', async (_, ahead, news) => {
    expect(await feed(flight(ahead, news))).toMatchObject({ stored: 1 });
    expect(await store.import(csv(flight(ahead, news)))).toMatchObject({ status: 'imported', rejected: 0 });
  });

  it('may be at most 730 days ahead', async () => {
    await expect(feed(flight(731 * DAY))).rejects.toThrow(/scheduledDeparture is more than .* 730 days/);
    const file = await store.import(csv(flight(DAY), flight(731 * DAY)));
    expect(file).toMatchObject({ stored: 1, rejected: 1 });
    expect(await store.rejectedCsv(file.id)).toContain('730 days ahead');
  });

  it('that had not landed when its file came is not let in by a later replay', async () => {
    const landed = (ahead) => flight(ahead, { arrivalDelayMinutes: 5 });
    await store.import(csv(landed(-9 * DAY), landed(-2 * DAY)));
    await store.query("DELETE FROM flights; UPDATE imports SET imported_at = now() - interval '5 days'");
    expect((await store.get(ImportService).replay()).files).toMatchObject([{ stored: 1, rejected: 1 }]);
  });
});

describe('weather from the future is set aside', () => {
  const [past, future] = ['2023-07-15', '2042-07-15'];
  const TAF = 'KBOS 151730Z 1518/1618 27010KT P6SM SKC';
  const dated = (day, report) => `${day.replaceAll('-', '/')} 17:30\n${report}`;

  it.each([
    ['a table', ['station,valid,tmpf'], (day) => `BOS,${day} 01:54,67`],
    ['raw observations', [], (day) => dated(day, 'KBOS 151730Z 10SM')],
    ['raw forecasts', [], (day) => dated(day, `TAF ${TAF}`)],
    ['JSON', [], (day) => JSON.stringify({ icaoId: 'KBOS', issueTime: `${day}T17:30Z`, rawTAF: TAF })],
    [
      'the archive of forecasts',
      ['station,valid,fx_valid,raw,is_tempo,product_id'],
      (day) => `KBOS,${day} 17:30,${day} 17:30,27010KT P6SM SKC,False,A`,
    ],
  ])('in %s', async (_, header, row) => {
    const file = await store.import(lines(header, row(past), row(future)));
    expect(file).toMatchObject({ stored: 1, rejected: 1 });
    expect(await store.rejectedCsv(file.id)).toMatch(/2042-07-15T.*, is in the future/);
  });
});

describe('a row a month for decades', () => {
  const flights = (months) => monthly(months).map((scheduledDeparture) => flight(0, { scheduledDeparture }));

  it('is refused before any partition is made', async () => {
    const before = await partitions();
    await expect(feed(...flights(37))).rejects.toThrow(/37 different months.* 36/);
    expect((await store.import(csv(...flights(121)))).error).toMatch(/121 different months.* 120/);
    const weather = lines('station,valid,tmpf', ...monthly(400).map((time) => `BOS,${time},60`));
    expect((await store.import(weather)).error).toMatch(/400 different months/);
    expect(await partitions()).toEqual(before);
  });

  it('is not mistaken for real history', async () => {
    const rows = flights(121).flatMap((row) =>
      Array.from({ length: 20 }, (_, at) => ({ ...row, flightNumber: at + 1 })),
    );
    expect(await store.import(csv(...rows))).toMatchObject({ stored: 2420 });
  });
});
