import { IANAZone } from 'luxon';
import { expect, it } from 'vitest';
import { AirportDirectory } from '#src/aviation/airports/airport-directory.js';

const bts = (key, code, latitude, longitude, closed = false) => ({
  ...{ table: 'btsAirports', key, id: key.slice(0, 5), code, name: code },
  ...{ city: null, country: 'US', latitude, longitude, closed },
});
const isd = (key, icao, lastDay) => ({
  table: 'isdStations',
  key,
  icao,
  latitude: null,
  longitude: null,
  lastDay,
});
const own = (key, station, utcOffsetMinutes) => ({
  table: 'airportStations',
  key,
  station,
  utcOffsetMinutes,
});

const directory = new AirportDirectory([
  bts('1052901', 'BDL', 41.94, -72.68),
  bts('1082101', 'BAL', 39.18, -76.67),
  bts('1082102', 'BWI', 39.18, -76.67),
  bts('1402702', 'DJT', 26.68, -80.1),
  bts('1640901', 'SAW', 46.53, -87.56, true),
  bts('1598101', 'XXX', 34.55, -94.2),
  isd('72508714752', 'KHFD', 20250101),
  isd('99999914752', null, 20260101),
  isd('72203012844', 'KPBI', 20250101),
  isd('03772099999', 'EGLL', 20250101),
  { table: 'qclcdStations', key: '26451', callSign: 'ANC', utcOffsetMinutes: -540 },
  own('10529', '14752', -300),
  own('19001', '00042', -360),
]);

it.each([
  ['ewr', 'EWR'],
  [' KEWR ', 'EWR'],
  ['10529', 'BDL'],
  ['BAL', 'BAL'],
  ['10821', 'BWI'],
  ['KPBI', 'PBI'],
  ['KDJT', 'PBI'],
  ['14027', 'PBI'],
  ['ISN', 'ISN'],
  ['XXX', undefined],
  ['ZZZ', undefined],
  ['12345', undefined],
  ['', undefined],
])('finds "%s" as %s', (text, code) => {
  expect(directory.find(text)?.code).toBe(code);
});

it('does not mistake a BTS code for the same IATA code abroad', () => {
  expect(directory.find('SAW').timeZone).toBe('Europe/Istanbul');
  expect(directory.find('16409')).toMatchObject({ code: '16409', timeZone: 'America/New_York' });
});

it("puts a user's station first and a former code last", () => {
  expect(directory.find('BDL').stations).toEqual(['KHFD', 'KBDL']);
  expect(directory.find('PBI').stations).toEqual(['KDJT', 'KPBI']);
});

it('assumes US daylight saving where it knows only an offset', () => {
  expect(directory.find('19001')).toMatchObject({
    code: '19001',
    timeZone: 'America/Chicago',
    stations: ['WBAN00042'],
  });
});

it.each([
  ['14752', 'KHFD', -300],
  ['72203012844', 'KPBI', -300],
  ['USW00012844', 'KPBI', -300],
  ['037720-99999', 'EGLL', 0],
  ['26451', 'PANC', -540],
  ['42', 'WBAN00042', -360],
  ['pbi', 'KPBI', -300],
  ['HNL', 'PHNL', -600],
  ['GPI', 'KGPI', -420],
  ['KQQQ', 'KQQQ', null],
])('resolves the station %s to %s', (text, id, utcOffsetMinutes) => {
  expect(directory.station(text)).toEqual({ id, utcOffsetMinutes });
});

it('does not know a station number that no table has', () => {
  expect(directory.station('54321')).toBeUndefined();
});

it.each([
  ['ohare', 'ORD'],
  ['zürich', 'ZRH'],
  ['san fran', 'SFO'],
  ['man', 'MAN'],
])('searches "%s"', (text, code) => {
  expect(directory.search(text)[0].code).toBe(code);
});

it('ships only zones that Node knows', () => {
  const zones = new Set(directory.search('').map(({ timeZone }) => timeZone));
  expect(zones.size).toBeGreaterThan(300);
  expect([...zones].filter((zone) => !IANAZone.isValidZone(zone))).toEqual([]);
});
