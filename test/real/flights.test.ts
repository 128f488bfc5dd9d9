import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { unzipSync } from 'fflate';
import { DateTime } from 'luxon';
import { beforeAll, describe, expect, it } from 'vitest';
import { DirectoryService } from '#src/airports/directory.service.js';
import { ImportService } from '#src/imports/import.service.js';
import { realData } from '../support/files.ts';
import { useStore } from '../support/store.ts';

const store = useStore();
const importReal = async (...paths) =>
  (await store.get(ImportService).importPaths(paths.map(realData))).files;
const directory = () => store.get(DirectoryService).current;

/** Up to about 2,000 rows spread over the file, read without any of our code. */
function sourceRows(name) {
  let bytes = fs.readFileSync(realData(name));
  if (name.endsWith('.gz')) bytes = gunzipSync(bytes);
  if (name.endsWith('.zip')) bytes = Buffer.from(Object.values(unzipSync(bytes))[0]);
  const [header, ...lines] = bytes.toString().trim().split(/\r?\n/);
  const step = Math.ceil(lines.length / 2000);
  return parse([header, ...lines.filter((_, at) => at % step === 0)].join('\n'), { columns: true });
}

const numberIn = (text) => (text === undefined || text === '' || text === 'NA' ? null : Number(text));
const textIn = (text) => (text && text !== 'NA' ? text : null);
const usDate = (text) =>
  text
    .match(/\d+/g)
    .slice(0, 3)
    .map((_, at, [month, day, year]) => [year, month, day][at]);

const download = (date) => (row) => ({
  date: date(row.FL_DATE),
  carrier: row.OP_UNIQUE_CARRIER ?? row.OP_CARRIER_AIRLINE_ID,
  number: row.OP_CARRIER_FL_NUM,
  airports: [row.ORIGIN ?? row.ORIGIN_AIRPORT_ID, row.DEST ?? row.DEST_AIRPORT_ID],
  clocks: [row.CRS_DEP_TIME, row.CRS_ARR_TIME, row.DEP_TIME],
  minutes: [
    row.CRS_ELAPSED_TIME,
    row.DEP_DELAY,
    row.ARR_DELAY ?? row.ARR_DELAY_NEW,
    row.WEATHER_DELAY,
    row.NAS_DELAY,
  ],
  others: [row.TAIL_NUM, row.DISTANCE, row.CANCELLED, row.DIVERTED],
});
const isoDownload = download((text) => text.split('-'));

const monthly = (row) => ({
  date: [row.Year, row.Month, row.DayofMonth],
  carrier: row.Reporting_Airline ?? row.UniqueCarrier,
  number: row.Flight_Number_Reporting_Airline ?? row.FlightNum,
  airports: [row.Origin, row.Dest],
  clocks: [row.CRSDepTime, row.CRSArrTime, row.DepTime],
  minutes: [row.CRSElapsedTime, row.DepDelay, row.ArrDelay, row.WeatherDelay, row.NASDelay],
  others: [row.Tail_Number ?? row.TailNum, row.Distance, row.Cancelled, row.Diverted],
});

const kaggle = (row) => ({
  date: [row.YEAR, row.MONTH, row.DAY],
  carrier: row.AIRLINE,
  number: row.FLIGHT_NUMBER,
  airports: [row.ORIGIN_AIRPORT, row.DESTINATION_AIRPORT],
  clocks: [row.SCHEDULED_DEPARTURE, row.SCHEDULED_ARRIVAL, row.DEPARTURE_TIME],
  minutes: [
    row.SCHEDULED_TIME,
    row.DEPARTURE_DELAY,
    row.ARRIVAL_DELAY,
    row.WEATHER_DELAY,
    row.AIR_SYSTEM_DELAY,
  ],
  others: [row.TAIL_NUMBER, row.DISTANCE, row.CANCELLED, row.DIVERTED],
});

function expectedFlight({ date, carrier, number, airports, clocks, minutes, others }) {
  const [origin, destination] = airports.map((name) => directory().find(name));
  const [year, month, day] = date.map(Number);
  const time = { year, month, day, hour: Math.floor(clocks[0] / 100), minute: clocks[0] % 100 };
  const scheduledDeparture = DateTime.fromObject(time, { zone: origin.timeZone }).toMillis();
  const [duration, departureDelay, arrivalDelay] = minutes.map(numberIn);
  const cause = (text) => (text === undefined ? null : (numberIn(text) ?? 0));
  return {
    carrier: carrier ? directory().carrier(carrier) : null,
    flightNumber: number ?? null,
    origin: origin.code,
    destination: destination.code,
    scheduledDeparture,
    ...(duration > 0 && { scheduledArrival: scheduledDeparture + duration * 60_000 }),
    ...(minutes[1] !== undefined && { departureDelayMinutes: departureDelay }),
    arrivalDelayMinutes: arrivalDelay,
    weatherDelayMinutes: cause(minutes[3]),
    nasDelayMinutes: cause(minutes[4]),
    tailNumber: textIn(others[0]),
    distanceMiles: numberIn(others[1]),
    cancelled: Number(others[2]) === 1,
    diverted: Number(others[3]) === 1,
  };
}

const keyOf = (flight) =>
  [flight.carrier, flight.flightNumber, flight.origin, flight.destination, flight.scheduledDeparture].join();
const clockAt = (code, instant) => {
  const { hour, minute } = DateTime.fromMillis(instant, { zone: directory().find(code).timeZone });
  return hour * 100 + minute;
};

/** Compares the stored flights of a period with the file's text, and gives them. */
async function checkAgainstSource(name, layout, [from, to]) {
  const flights = await store.flights({ from: Date.parse(from), to: Date.parse(to) });
  const byKey = new Map(flights.map((flight) => [keyOf(flight), flight]));
  const sources = sourceRows(name).map(layout);
  expect(sources).not.toHaveLength(0);
  for (const source of sources) {
    const expected = expectedFlight(source);
    const flight = byKey.get(keyOf(expected));
    expect(flight).toMatchObject(expected);
    // These clocks are not what the stored times were made from, so they check the zones at both ends.
    const [, arrival, departure] = source.clocks.map(numberIn);
    // For a flight that never arrived, BTS may give a duration that does not fit its own clocks.
    if (arrival !== null && !flight.cancelled && !flight.diverted)
      expect(clockAt(flight.destination, flight.scheduledArrival), keyOf(flight)).toBe(arrival % 2400);
    if (departure === null) continue;
    expect(clockAt(flight.origin, flight.scheduledDeparture + flight.departureDelayMinutes * 60_000)).toBe(
      departure % 2400,
    );
  }
  return flights;
}

describe('us-2012-05', () => {
  it('imports without any other table, on assumed daylight saving', async () => {
    const [table, flights] = await importReal(
      'us-2012-05/flights.csv.gz',
      'us-2012-05/wban_airport_timezone.csv',
    );
    expect(table).toMatchObject({ kind: 'reference', stored: 305, rejected: 0 });
    expect(flights).toMatchObject({ kind: 'flights', read: 400_165, stored: 379_479, rejected: 20_686 });
    expect(flights.warnings.join()).toMatch(
      /unknown airport.*T_MASTER_CORD.*daylight saving was assumed.*L_AIRLINE_ID/,
    );
  });

  it('is whole and right after the reference tables and a replay', async () => {
    expect(await importReal('reference')).toMatchObject([
      { name: '201505station.txt', kind: 'reference', stored: 2546, skipped: 7, rejected: 0 },
      { name: 'L_AIRLINE_ID.csv', kind: 'reference', stored: 1743, rejected: 0 },
      { name: 'T_MASTER_CORD.csv.gz', kind: 'reference', stored: 19_209, rejected: 0 },
      { name: 'isd-history.csv.gz', kind: 'reference', stored: 29_661, rejected: 0 },
    ]);
    const { files } = await store.get(ImportService).replay();
    expect(files.map(({ rejected, warnings }) => rejected + warnings.length)).toEqual([0, 0, 1, 0, 0, 0]);

    const flights = await checkAgainstSource('us-2012-05/flights.csv.gz', isoDownload, ['2012', '2013']);
    expect(flights).toHaveLength(400_165);
    expect(new Set(flights.map(({ carrier }) => carrier))).toEqual(
      new Set('AA AS B6 DL EV F9 FL HA MQ OO UA US VX WN YV'.split(' ')),
    );
    const count = (field, minutes) => flights.filter((flight) => flight[field] >= minutes).length;
    expect([15, 30, 60].map((minutes) => count('arrivalDelayMinutes', minutes))).toEqual([
      61_615, 35_727, 16_870,
    ]);
    expect([15, 30, 60].map((minutes) => count('weatherDelayMinutes', minutes))).toEqual([2374, 1572, 795]);
  });

  it("lets the user's station table win", () => {
    const stations = ['BDL', 'CVG', 'PBI', 'DEN'].map((code) => directory().find(code).stations);
    expect(stations).toEqual([['KHFD', 'KBDL'], ['KLUK', 'KCVG'], ['KPBI', 'KDJT'], ['KDEN']]);
  });
});

describe('the other files', () => {
  beforeAll(() => importReal('reference'));

  it('us-2024-09', async () => {
    expect(await importReal('us-2024-09/flights.csv.gz')).toMatchObject([
      { stored: 151_878, rejected: 0, warnings: [] },
    ]);
    const flights = await checkAgainstSource('us-2024-09/flights.csv.gz', isoDownload, ['2024', '2025']);
    expect(['cancelled', 'diverted'].map((flag) => flights.filter((flight) => flight[flag]).length)).toEqual([
      387, 296,
    ]);
  });

  it.each([
    ['dataexpo-2008.csv', 8745, monthly, ['2008', '2009'], []],
    ['kaggle-2015.csv', 9998, kaggle, ['2015', '2016'], []],
    ['prezip-2020.zip', 199, monthly, ['2020', '2021-02'], []],
    ['transtats-ids-2012.csv', 1352, isoDownload, ['2011', '2012-03'], []],
    [
      'transtats-no-carrier-2020.csv',
      1000,
      download(usDate),
      ['2020', '2021-02'],
      [/no carrier/, /usual duration/],
    ],
    ['transtats-resaved-no-arrival-2025.csv', 1000, download(usDate), ['2025', '2026'], [/as schedules/]],
  ])('%s', async (name, stored, layout, period, warnings) => {
    const [file] = await importReal(`formats/flights/${name}`);
    expect(file).toMatchObject({
      kind: 'flights',
      read: stored,
      stored,
      warnings: warnings.map((each) => expect.stringMatching(each)),
    });
    await checkAgainstSource(`formats/flights/${name}`, layout, period);
    expect(await importReal(`formats/flights/${name}`)).toMatchObject([{ stored: 0, duplicates: stored }]);
  });

  it('transtats-no-schedule-2017.csv is refused', async () => {
    const [file] = await importReal('formats/flights/transtats-no-schedule-2017.csv');
    expect(file).toMatchObject({
      status: 'refused',
      error: expect.stringContaining('tick CRSDepTime (CRS_DEP_TIME)'),
    });
  });
});
