import fc from 'fast-check';
import { expect, test } from 'vitest';
import { nearestTo } from '#src/aviation/reports/dating.js';
import { decodeTaf } from '#src/aviation/reports/taf.js';

const HOUR = 3_600_000;
const at = Date.parse;
const decode = (text, reference = at('2023-12-31T12:00Z')) => decodeTaf(text, nearestTo(reference));
const clock = (instant) => new Date(instant).toISOString().slice(5, 16);
const outline = ({ periods }) => periods.map(({ kind, from, to }) => `${kind} ${clock(from)} ${clock(to)}`);

test('resolves FM, BECMG, TEMPO and PROB across the new year, with hour 24', () => {
  const forecast = decode(`TAF AMD KBOS 311738Z 3118/0124 27012G22KT P6SM -RA BKN030 WS020/24040KT
      TEMPO 3120/3124 1 1/2SM BR
    FM010230 VRB03KT 1/2SM VV002 PROB30 0104/0106 M1/4SM FZFG
    BECMG 0112/0114 18008KT SCT040 PROB40 TEMPO 0118/0120 TSRA`);
  expect(forecast).toMatchObject({
    station: 'KBOS',
    issuedAt: at('2023-12-31T17:38Z'),
    validFrom: at('2023-12-31T18:00Z'),
    validTo: at('2024-01-02T00:00Z'),
    corrected: false,
  });
  expect(outline(forecast)).toEqual([
    'prevailing 12-31T18:00 01-01T02:30',
    'prevailing 01-01T02:30 01-01T14:00',
    'prevailing 01-01T14:00 01-02T00:00',
    'temporary 12-31T20:00 01-01T00:00',
    'temporary 01-01T04:00 01-01T06:00',
    'temporary 01-01T12:00 01-01T14:00',
    'temporary 01-01T18:00 01-01T20:00',
  ]);
  expect(forecast.periods).toMatchObject([
    { windKnots: 12, gustKnots: 22, visibilityMiles: 6, ceilingFeet: 3000, weatherCodes: '-RA' },
    { windKnots: 3, gustKnots: null, visibilityMiles: 0.5, ceilingFeet: 200, weatherCodes: '' },
    { windKnots: 8, visibilityMiles: 0.5, skyCover: 'SCT', ceilingFeet: null },
    { windKnots: null, visibilityMiles: 1.5, skyCover: null, probabilityPercent: null },
    { visibilityMiles: 0.25, weatherCodes: 'FZFG', probabilityPercent: 30 },
    { windKnots: 8, visibilityMiles: null, weatherCodes: null },
    { weatherCodes: 'TSRA', probabilityPercent: 40 },
  ]);
});

test('weather lasts through a BECMG until NSW or CAVOK ends it', () => {
  const { periods } = decode(
    'EGLL 310500Z 3106/0112 20010KT 4000 RA OVC008 BECMG 3108/3109 25015KT BECMG 3112/3113 NSW BECMG 3116/3117 CAVOK',
  );
  expect(periods.slice(0, 4)).toMatchObject([
    { weatherCodes: 'RA' },
    { weatherCodes: 'RA', windKnots: 15 },
    { weatherCodes: '', ceilingFeet: 800 },
    { weatherCodes: '', ceilingFeet: null, visibilityMiles: 6.21 },
  ]);
});

test('reads the times of forecasts from before 2008', () => {
  const forecast = decode(
    'KBOS 311730Z 311818 27010KT P6SM SKC TEMPO 2224 BKN020 FM0330 30005KT 3SM BR OVC008 BECMG 0810 P6SM PROB30 1518 -SN',
  );
  expect(outline(forecast)).toEqual([
    'prevailing 12-31T18:00 01-01T03:30',
    'prevailing 01-01T03:30 01-01T10:00',
    'prevailing 01-01T10:00 01-01T18:00',
    'temporary 12-31T22:00 01-01T00:00',
    'temporary 01-01T08:00 01-01T10:00',
    'temporary 01-01T15:00 01-01T18:00',
  ]);
});

test('takes no numbers from closing notes', () => {
  const { periods } = decode('KBOS 311730Z 3118/0118 27010KT 9999 SKC TEMPO 0102/0104 BKN020 AMD 1745');
  expect(periods[1]).toMatchObject({ ceilingFeet: 2000, visibilityMiles: null });
});

test('marks a correction, and gives a cancelled forecast no periods', () => {
  expect(decode('TAF COR KBOS 311730Z 3118/0118 27010KT').corrected).toBe(true);
  expect(decode('TAF AMD KBOS 311930Z 3118/0118 CNL').periods).toEqual([]);
});

test.each([
  ['KBOS 311730Z NIL', /holds no weather/],
  ['KBOS 311730Z 3118/0118', /holds no weather/],
  ['KBOS 311730Z 27010KT', /period of validity/],
  ['KBOS 311730Z 3118/3112 27010KT', /not a period/],
  ['KBOS 311730Z 3118/0118 27010KT FM051200 SKC', /outside the forecast/],
  ['KBOS 311730Z 3118/0118 27010KT TEMPO 1SM FG', /readable time/],
  ['KBOS 311730Z 3118/0118 27010KT FM01120 SKC', /readable time/],
])('refuses %s', (text, reason) => {
  expect(() => decode(text)).toThrow(reason);
});

test('prevailing periods tile the validity on any date, in both ways of writing times', () => {
  const starts = fc.integer({ min: 300_000, max: 500_000 }).map((hours) => hours * HOUR);
  const offsets = fc.uniqueArray(fc.integer({ min: 1, max: 23 }), { maxLength: 6 });
  const property = fc.property(starts, offsets, fc.boolean(), (start, hours, isOld) => {
    const stamp = (instant) => new Date(instant).toISOString().slice(8, 16).replace(/\D/g, '');
    const changes = hours.sort((a, b) => a - b).map((hour) => start + hour * HOUR);
    const end = start + 24 * HOUR;
    const validity =
      stamp(start).slice(0, 4) + (isOld ? stamp(end).slice(2, 4) : `/${stamp(end).slice(0, 4)}`);
    const groups = changes.map((time, index) => `FM${stamp(time).slice(isOld ? 2 : 0)} 2701${index + 1}KT`);
    const text = `KBOS ${stamp(start - HOUR / 2)}Z ${validity} 27010KT ${groups.join(' ')}`;
    expect(decode(text, start).periods.map(({ from, to, windKnots }) => [from, to, windKnots])).toEqual(
      [start, ...changes].map((from, index) => [from, changes[index] ?? end, 10 + index]),
    );
  });
  fc.assert(property, { seed: 11, numRuns: 300 });
});
