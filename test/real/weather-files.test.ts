import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { parseMetar, parseTAF } from 'metar-taf-parser';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ReferenceRepository } from '#src/airports/reference.repository.js';
import { ImportService } from '#src/imports/import.service.js';
import { ImportsModule } from '#src/imports/imports.module.js';
import { openContext } from '#src/platform/context.js';
import { createDatabase } from '../support/database.ts';
import { realData } from '../support/files.ts';
import { readWeather } from '../support/weather-files.ts';

const HOUR = 3_600_000;
let context, reference;

function textOf(name) {
  const bytes = fs.readFileSync(realData(name));
  return (name.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

const rowsOf = (name, options) => parse(textOf(name), { columns: true, trim: true, ...options });
const read = (text) => readWeather(text, { reference });
const numberIn = (text) => (Number.isNaN(parseFloat(text)) ? null : parseFloat(text));
const scaled = (text, convert) => (numberIn(text) === null ? null : convert(numberIn(text)));
const celsius = (fahrenheit) => (fahrenheit - 32) / 1.8;

/** How often each field of `ours` is further from `theirs` than its tolerance. Fields that always agree are left out. */
function disagreements(ours, theirs, tolerances = {}) {
  expect(ours).toHaveLength(theirs.length);
  const counts = {};
  for (const [index, expected] of theirs.entries()) {
    for (const [field, value] of Object.entries(expected)) {
      const actual = ours[index][field];
      const areNumbers = typeof actual === 'number' && typeof value === 'number';
      if (
        value === undefined ||
        (areNumbers ? Math.abs(actual - value) <= (tolerances[field] ?? 0.051) : actual === value)
      )
        continue;
      counts[field] = (counts[field] ?? 0) + 1;
    }
  }
  return counts;
}

beforeAll(async () => {
  context = await openContext([ImportsModule], { databaseUrl: await createDatabase() });
  await context
    .get(ImportService)
    .importPaths(['reference', 'us-2012-05/wban_airport_timezone.csv'].map(realData));
  reference = await context.get(ReferenceRepository).all();
});

afterAll(() => context.close());

test('every sample imports, with these counts', async () => {
  const folders = ['weather', 'aviationweather', 'text'].map((folder) => realData(`formats/${folder}`));
  const { files } = await context.get(ImportService).importPaths(folders, { reportsUntil: '2020-01' });
  const counts = files.map((file) => [
    file.name,
    [file.kind, file.stored, file.duplicates, file.rejected, file.skipped],
  ]);
  expect(Object.fromEntries(counts)).toEqual({
    'iem-jfk-2020.txt.gz': ['observations', 11_280, 0, 0, 0],
    'lcd-v1-atl-2020.csv': ['observations', 1735, 0, 0, 263],
    'lcd-v2-lnk-2023.csv': ['observations', 1714, 0, 0, 285],
    'qclcd-2012.csv': ['observations', 80, 0, 0, 0],
    'metar-2025.json': ['observations', 5, 0, 0, 0],
    'metar-2026.json': ['observations', 3, 0, 0, 0],
    'metar-arizona-2026.json': ['observations', 328, 0, 0, 0],
    'metars-2025-08.cache.csv.gz': ['observations', 5065, 0, 8, 0],
    'taf-2025.json': ['forecasts', 5, 0, 0, 0],
    'taf-2026.json': ['forecasts', 1, 0, 0, 0],
    'TAFDSM.txt': ['forecasts', 1, 0, 0, 0],
    'TAFGRR.txt': ['forecasts', 1, 0, 0, 0],
    'TAFHPN.txt': ['forecasts', 1, 0, 0, 0],
    'TAFJFK.txt': ['forecasts', 1, 0, 0, 0],
    'TAF_amd.txt': ['forecasts', 1, 0, 0, 0],
    'TAF_collective.txt': ['forecasts', 2, 0, 0, 0],
    'collective.txt': ['observations', 7, 4, 3, 0],
  });
});

test.each(['formats/weather/qclcd-2012.csv', 'us-2012-05/weather.txt.gz'])(
  '%s matches its columns',
  async (name) => {
    const zones = rowsOf('us-2012-05/wban_airport_timezone.csv').map(({ WBAN, TimeZone }) => [
      Number(WBAN),
      TimeZone,
    ]);
    // Telluride is in the small file but not in the table.
    const offsets = new Map([[3011, -7], ...zones]);
    const expected = rowsOf(name).map((row) => ({
      observedAt:
        Date.parse(`${row.Date}${row.Time}`.replace(/(....)(..)(..)(..)(..)/, '$1-$2-$3T$4:$5Z')) -
        offsets.get(Number(row.WBAN)) * HOUR,
      temperatureC: numberIn(row.DryBulbCelsius),
      windKnots: scaled(row.WindSpeed, (mph) => mph * 0.868976),
      visibilityMiles: numberIn(row.Visibility),
      cloudBaseFeet: scaled(/\d{3}/.exec(row.SkyCondition)?.[0], (hundreds) => hundreds * 100),
      altimeterHpa: scaled(row.Altimeter, (inches) => inches * 33.8639),
      humidityPercent: numberIn(row.RelativeHumidity),
      special: row.RecordType === 'SP',
    }));
    const { observations } = await read(textOf(name));
    expect(disagreements(observations, expected, { windKnots: 0.5, humidityPercent: 2 })).toEqual({});
  },
);

test('us-2024-09 matches its columns', async () => {
  const expected = rowsOf('us-2024-09/weather.csv.gz').map((row) => ({
    observedAt: Date.parse(`${row.valid}Z`),
    temperatureC: scaled(row.tmpf, celsius),
    dewPointC: scaled(row.dwpf, celsius),
    windKnots: numberIn(row.sknt),
    gustKnots: numberIn(row.gust),
    visibilityMiles: numberIn(row.vsby),
    weatherCodes: row.wxcodes === 'M' ? '' : row.wxcodes,
  }));
  const { observations } = await read(textOf('us-2024-09/weather.csv.gz'));
  expect(disagreements(observations, expected, { windKnots: 0.5, gustKnots: 0.5 })).toEqual({});
});

const withoutColumn = (column) => (text) =>
  stringify(
    parse(text, { columns: true }).map((row) => ({ ...row, [column]: '' })),
    { header: true },
  );
const withoutRawOb = (text) =>
  JSON.stringify(JSON.parse(text).map((entry) => ({ ...entry, rawOb: undefined })));
const withoutRawText = (text) => text.replace(/^[^,\n]+ [^,\n]+,/gm, ',');

// Each file is read as it is, and again with its raw reports blanked, which leaves the publisher's decoding.
test.each([
  // The columns end at four cloud layers, and one wind is garbled.
  [
    'weather/iem-jfk-2020.txt.gz',
    withoutColumn('metar'),
    { ceilingFeet: 13, windKnots: 1, windDirectionDegrees: 1 },
  ],
  // NOAA revises its columns afterwards, precipitation most of all.
  [
    'weather/lcd-v1-atl-2020.csv',
    withoutColumn('REM'),
    {
      temperatureC: 1,
      dewPointC: 2,
      humidityPercent: 1,
      precipitationMm: 111,
      weatherCodes: 22,
      windDirectionDegrees: 3,
    },
  ],
  ['weather/lcd-v2-lnk-2023.csv', withoutColumn('REM'), { temperatureC: 1, precipitationMm: 58 }],
  ['aviationweather/metar-2025.json', withoutRawOb, {}],
  ['aviationweather/metar-2026.json', withoutRawOb, {}],
  ['aviationweather/metar-arizona-2026.json', withoutRawOb, {}],
  // The columns take `//` for no weather and lose `9999NDV`, `19///` and `SCT///CB`. A few reports are garbled.
  [
    'aviationweather/metars-2025-08.cache.csv.gz',
    withoutRawText,
    {
      weatherCodes: 110,
      visibilityMiles: 13,
      temperatureC: 8,
      skyCover: 3,
      altimeterHpa: 2,
      windKnots: 2,
      windDirectionDegrees: 2,
      dewPointC: 2,
      humidityPercent: 1,
    },
  ],
])('the raw reports of %s agree with its columns', async (name, blank, knownDisagreements) => {
  const text = textOf(`formats/${name}`);
  const keyOf = ({ station, observedAt }) => `${station} ${observedAt}`;
  const fromRaw = new Map((await read(text)).observations.map((report) => [keyOf(report), report]));
  const { observations } = await read(blank(text));
  expect(observations.length).toBeGreaterThan(0.99 * fromRaw.size);
  const fromColumns = observations.map((report) => ({
    ...report,
    rawText: undefined,
    corrected: undefined,
    // Publishers differ on whether no remark means none, and aviationweather.gov caps the distance.
    precipitationMm: report.precipitationMm || undefined,
    visibilityMiles:
      [6, 10].includes(report.visibilityMiles) && name.startsWith('aviation')
        ? undefined
        : report.visibilityMiles,
  }));
  const tolerances = { temperatureC: 0.31, dewPointC: 0.31, humidityPercent: 3, altimeterHpa: 0.21 };
  const ours = observations.map((report) => fromRaw.get(keyOf(report)));
  expect(disagreements(ours, fromColumns, tolerances)).toEqual(knownDisagreements);
});

test.each(['taf-2025.json', 'taf-2026.json'])("%s matches the service's own decoding", async (name) => {
  const text = textOf(`formats/aviationweather/${name}`);
  const isTemporary = ({ fcstChange }) => ['TEMPO', 'PROB'].includes(fcstChange);
  const groups = JSON.parse(text).flatMap(({ fcsts }) =>
    fcsts.sort((a, b) => isTemporary(a) - isTemporary(b)),
  );
  const expected = groups.map((group) => ({
    from: group.timeFrom * 1000,
    to: group.timeTo * 1000,
    probabilityPercent: group.probability,
    windKnots: group.wspd,
    gustKnots: group.wgst,
    visibilityMiles: numberIn(group.visib),
    ceilingFeet: group.clouds.find(({ cover }) => ['BKN', 'OVC'].includes(cover))?.base ?? null,
    weatherCodes: group.wxString ?? (isTemporary(group) ? null : ''),
  }));
  const { forecasts } = await read(text);
  expect(
    disagreements(
      forecasts.flatMap(({ periods }) => periods),
      expected,
    ),
  ).toEqual({});
});

test.each(['TAFDSM', 'TAFGRR', 'TAFHPN', 'TAFJFK'])('%s agrees with an independent parser', async (name) => {
  const text = textOf(`formats/text/${name}.txt`);
  const theirs = parseTAF(
    text
      .slice(text.search(/^TAF\s/m))
      .replace(/\s+/g, ' ')
      .replace(/=.*/, ''),
  );
  const groups = [theirs, ...theirs.trends.sort((a, b) => (b.type === 'FM') - (a.type === 'FM'))];
  const expected = groups.map(({ validity, wind, visibility, clouds, verticalVisibility }) => ({
    start: [validity.startDay, validity.startHour, validity.startMinutes ?? 0].join(),
    windKnots: wind?.speed ?? null,
    visibilityMiles: visibility.value,
    cloudBaseFeet: verticalVisibility ?? clouds[0]?.height ?? null,
  }));
  const [{ periods }] = (await read(text)).forecasts;
  const startOf = (date) => [date.getUTCDate(), date.getUTCHours(), date.getUTCMinutes()].join();
  const ours = periods.map((period) => ({ ...period, start: startOf(new Date(period.from)) }));
  expect(disagreements(ours, expected)).toEqual({});
});

test('the forecasts with old-style times have the periods that their text gives', async () => {
  const text = textOf('formats/text/TAF_amd.txt') + textOf('formats/text/TAF_collective.txt');
  const { forecasts } = await readWeather(text, { reportsUntil: Date.parse('2000-02-01') });
  const stamp = (instant) => new Date(instant).toISOString().slice(8, 16);
  const outlines = forecasts.map(({ station, issuedAt, periods }) => {
    const prevailing = periods.filter(({ kind }) => kind === 'prevailing');
    return [
      station,
      stamp(issuedAt),
      ...prevailing.map(({ to, windKnots }) => `${windKnots} kt to ${stamp(to)}`),
    ].join(', ');
  });
  expect(outlines).toEqual([
    'PAED, 01T01:09, 4 kt to 01T05:00, 8 kt to 01T07:00, 4 kt to 01T17:00, 10 kt to 01T20:00, 10 kt to 01T21:00',
    'PAGK, 06T19:09, 6 kt to 07T04:00, 6 kt to 07T09:00, 3 kt to 07T18:00',
    'PAKN, 06T19:09, 9 kt to 06T22:00, 7 kt to 07T00:00, 6 kt to 07T08:00, 12 kt to 07T18:00',
  ]);
});

test('the bulletin of observations agrees with an independent parser', async () => {
  const text = textOf('formats/text/collective.txt');
  const reports = text
    .slice(text.indexOf('METAR') + 5)
    .split('=')
    .slice(0, 11);
  const expected = reports.map((report) => {
    const { station, wind, visibility, temperature, altimeter, clouds } = parseMetar(
      report.replace(/\s+/g, ' ').trim(),
    );
    return {
      station,
      windKnots: wind.speed,
      gustKnots: wind.gust ?? null,
      visibilityMiles: visibility.value,
      temperatureC: temperature,
      altimeterHpa: altimeter.value * 33.8639,
      cloudBaseFeet: clouds[0]?.height ?? null,
    };
  });
  const { observations, rejected } = await read(text);
  // The remark of RJSK contradicts its whole degrees, and wins.
  expect(disagreements(observations, expected, { temperatureC: 0.5 })).toEqual({ temperatureC: 1 });
  expect(rejected.map(({ line }) => line)).toEqual([31, 32, 33]);
});
