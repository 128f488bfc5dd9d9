import fc from 'fast-check';
import { parseMetar } from 'metar-taf-parser';
import { describe, expect, test } from 'vitest';
import { latestBefore, nearestTo } from '#src/aviation/reports/dating.js';
import { standardObservation } from '#src/aviation/reports/measures.js';
import { decodeMetar } from '#src/aviation/reports/metar.js';
import {
  celsiusFromFahrenheit,
  knotsFromMetresPerSecond,
  knotsFromMph,
} from '#src/aviation/reports/units.js';

const at = Date.parse;
const decode = (text) => decodeMetar(text, nearestTo(at('2023-03-10T00:00Z')));
const body = (groups) => decode(`KBOS 091754Z ${groups}`);
const digits = (value, length) => String(Math.abs(value)).padStart(length, '0');
const seeded = { seed: 7, numRuns: 300 };

test('reads every value of a report', () => {
  const text =
    'SPECI KBOS 091754Z 04018G27KT 1 3/4SM R04R/4500VP6000FT -SN BR FEW004 BKN009 OVC020 M01/M03 A2968 RMK AO2 P0004 T10061028';
  expect(decode(text)).toEqual({
    station: 'KBOS',
    observedAt: at('2023-03-09T17:54Z'),
    windKnots: 18,
    gustKnots: 27,
    windDirectionDegrees: 40,
    visibilityMiles: 1.75,
    skyCover: 'FEW',
    cloudBaseFeet: 400,
    ceilingFeet: 900,
    weatherCodes: '-SN BR',
    temperatureC: -0.6,
    dewPointC: -2.8,
    humidityPercent: 85,
    altimeterHpa: 1005.1,
    precipitationMm: 1,
    special: true,
    corrected: false,
    rawText: text,
  });
});

test.each([
  ['M1/4SM', { visibilityMiles: 0.25 }],
  ['1/16SM', { visibilityMiles: 0.0625 }],
  ['11/2SM', { visibilityMiles: 1.5 }],
  ['12/16SM', { visibilityMiles: 0.75 }],
  ['1 10/16SM', { visibilityMiles: 1.625 }],
  ['P6SM', { visibilityMiles: 6 }],
  ['9999 1200NE', { visibilityMiles: 6.21 }],
  ['M0400 FG', { visibilityMiles: 0.25, weatherCodes: 'FG' }],
  ['CAVOK', { visibilityMiles: 6.21, skyCover: 'CLR', ceilingFeet: null, weatherCodes: '' }],
  ['VV002', { skyCover: 'VV', cloudBaseFeet: 200, ceilingFeet: 200 }],
  ['VV///', { skyCover: 'VV', ceilingFeet: null }],
  ['BKN///CB BKN016', { cloudBaseFeet: 1600, ceilingFeet: 1600 }],
  ['SCT025CB', { skyCover: 'SCT', cloudBaseFeet: 2500, ceilingFeet: null }],
  ['10SM', { skyCover: null, windKnots: null, temperatureC: null, precipitationMm: null }],
  ['9999 // NCD', { weatherCodes: null, skyCover: 'CLR' }],
  ['25/ A3001', { temperatureC: 25, dewPointC: null, humidityPercent: null }],
  ['22/// Q1013', { temperatureC: 22, altimeterHpa: 1013 }],
  ['M00/M00', { temperatureC: 0, humidityPercent: 100 }],
  ['17/00 RMK T00720000', { temperatureC: 7.2, dewPointC: 0 }],
  ['10SM RMK AO2 T0211', { temperatureC: 21.1, dewPointC: null, precipitationMm: 0 }],
  ['10SM RMK AO2 PNO', { precipitationMm: null }],
  ['10SM RMK AO2 P0000', { precipitationMm: 0.1 }],
  ['00000KT', { windKnots: 0, windDirectionDegrees: null }],
  ['VRB04KT', { windKnots: 4, windDirectionDegrees: null }],
  ['090105G130KT', { windKnots: 105, gustKnots: 130 }],
  ['36005MPS', { windKnots: 10, windDirectionDegrees: 360 }],
  ['COR 10SM', { corrected: true }],
  ['9999 FEW030 TEMPO 0300 FG OVC001', { visibilityMiles: 6.21, ceilingFeet: null, weatherCodes: '' }],
  ['10SM CLR RMK TS OHD VIS 1/2SM', { visibilityMiles: 10, weatherCodes: '' }],
])('reads %s', (groups, expected) => {
  expect(body(groups)).toMatchObject(expected);
});

test('gives the same observation however the text is dressed', () => {
  const plain = decode('KBOS 091754Z 27008KT 10SM CLR 12/03 A3001');
  expect(decode(' metar  kbos 091754z 27008kt\n 10sm clr 12/03 a3001=')).toEqual(plain);
  expect(decode('METAR COR KBOS 091754Z 27008KT').corrected).toBe(true);
});

test.each([
  ['KBOS 091754Z NIL', /holds no weather/],
  ['KBOS 27008KT 10SM', /day and time/],
  ['KBOS 321754Z 10SM', /day of the month/],
  ['KBOS 092460Z 10SM', /time of day/],
  ['Boston 091754Z 10SM', /station/],
  ['KBOS 091754Z 85/10', /temperature of 85/],
  ['KBOS 091754Z 1/0SM', /visibility/],
  ['KBOS 091754Z 45010KT', /direction/],
  [`KBOS 091754Z ${'10SM '.repeat(900)}`, /at most 4000/],
])('refuses bad report %#', (text, reason) => {
  expect(() => decode(text)).toThrow(reason);
});

describe('the month of a report', () => {
  test.each([
    ['312355', '2024-01-01T00:05Z', '2023-12-31T23:55Z'],
    ['010005', '2023-12-31T23:55Z', '2024-01-01T00:05Z'],
    ['292400', '2024-03-01T03:00Z', '2024-03-01T00:00Z'],
  ])('%s near %s is %s', (time, reference, expected) => {
    expect(nearestTo(at(reference))(time)).toBe(at(expected));
  });

  test('passes over a month that lacks the day', () => {
    expect(latestBefore(at('2023-03-15T00:00Z'))('301200')).toBe(at('2023-01-30T12:00Z'));
  });

  test('is recovered from any reference within two weeks', () => {
    const minutes = fc.integer({ min: 15_000_000, max: 35_000_000 });
    const property = fc.property(minutes, fc.integer({ min: 1, max: 20_000 }), (minute, apart) => {
      const instant = minute * 60_000;
      const time = new Date(instant).toISOString().slice(8, 16).replace(/\D/g, '');
      expect(nearestTo(instant - apart * 60_000)(time)).toBe(instant);
      expect(nearestTo(instant + apart * 60_000)(time)).toBe(instant);
      expect(latestBefore(instant + apart * 2 * 60_000)(time)).toBe(instant);
    });
    fc.assert(property, seeded);
  });
});

const reports = fc
  .record({
    direction: fc.integer({ min: 1, max: 36 }),
    speed: fc.integer({ min: 1, max: 60 }),
    visibility: fc.constantFrom('1/8SM', '3/4SM', '1 1/4SM', '2 1/2SM', '7SM', '10SM'),
    weather: fc.subarray(['+TSRA', '-FZDZ', 'BR', 'VCSH']),
    layers: fc.uniqueArray(fc.integer({ min: 1, max: 250 }), { minLength: 1, maxLength: 3 }),
    covers: fc.tuple(...Array(3).fill(fc.constantFrom('FEW', 'SCT', 'BKN', 'OVC'))),
    temperature: fc.integer({ min: -40, max: 40 }),
    altimeter: fc.integer({ min: 2850, max: 3100 }),
  })
  .map(({ direction, speed, visibility, weather, layers, covers, temperature, altimeter }) => {
    const degrees = (value) => (value < 0 ? 'M' : '') + digits(value, 2);
    const sky = layers.sort((a, b) => a - b).map((height, index) => covers[index] + digits(height, 3));
    const wind = `${digits(direction * 10, 3)}${digits(speed, 2)}G${speed + 10}KT`;
    const temperatures = `${degrees(temperature)}/${degrees(temperature - 3)}`;
    return ['KBOS 091754Z', wind, visibility, ...weather, ...sky, temperatures, `A${altimeter}`].join(' ');
  });

test('agrees with an independent parser', () => {
  const property = fc.property(reports, (text) => {
    const theirs = parseMetar(text);
    const ours = decode(text);
    expect(ours).toMatchObject({
      windKnots: theirs.wind.speed,
      gustKnots: theirs.wind.gust,
      windDirectionDegrees: theirs.wind.degrees,
      skyCover: theirs.clouds[0].quantity,
      cloudBaseFeet: theirs.clouds[0].height,
      ceilingFeet: theirs.clouds.find(({ quantity }) => ['BKN', 'OVC'].includes(quantity))?.height ?? null,
      temperatureC: theirs.temperature,
      dewPointC: theirs.dewPoint,
    });
    expect(ours.visibilityMiles).toBeCloseTo(theirs.visibility.value, 1);
    expect(ours.altimeterHpa / 33.8639).toBeCloseTo(theirs.altimeter.value, 2);
    expect(ours.weatherCodes.split(' ').filter(Boolean)).toHaveLength(theirs.weatherConditions.length);
  });
  fc.assert(property, seeded);
});

test("rounding undoes the publishers' conversions", () => {
  const property = fc.property(reports, (text) => {
    const original = decode(text);
    const published = {
      ...original,
      windKnots: knotsFromMph(Math.round(original.windKnots * 1.15078)),
      gustKnots: knotsFromMetresPerSecond(Number((original.gustKnots * 0.514444).toFixed(1))),
      temperatureC: celsiusFromFahrenheit(Number((original.temperatureC * 1.8 + 32).toFixed(1))),
      visibilityMiles: Number(original.visibilityMiles.toFixed(2)),
    };
    expect(standardObservation(published)).toEqual(original);
  });
  fc.assert(property, seeded);
});
