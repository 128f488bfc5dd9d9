import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatInstant } from '#src/aviation/instant.js';
import { parseDateTime } from '#src/aviation/time/date-time.js';
import { instantToLocal, localToInstant, standardOffsetMinutes } from '#src/aviation/time/zones.js';

const at = Date.parse;
const ZONES = [
  'America/New_York',
  'America/Phoenix',
  'America/Adak',
  'America/Indiana/Knox',
  'Australia/Lord_Howe',
  'Asia/Kathmandu',
  'Europe/London',
];
const clocks = new Map(
  ZONES.map((timeZone) => [
    timeZone,
    new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'short' }),
  ]),
);

it('agrees with Intl in both directions, above all in the weeks when clocks change', () => {
  const instant = fc
    .tuple(
      fc.integer({ min: 1987, max: 2035 }),
      fc.constantFrom(2, 3, 9, 10),
      fc.integer({ min: 0, max: 31 * 96 }),
    )
    .map(([year, month, quarter]) => Date.UTC(year, month, 1, 0, quarter * 15));
  fc.assert(
    fc.property(fc.constantFrom(...ZONES), instant, (zone, moment) => {
      const wall = at(`${clocks.get(zone).format(moment).replace(' ', 'T')}Z`);
      expect(instantToLocal(zone, moment)).toBe(wall);
      const back = localToInstant(zone, wall);
      if (back.kind === 'ambiguous') expect([0, 30, 60]).toContain((moment - back.instant) / 60_000);
      else expect(back).toEqual({ instant: moment, kind: 'exact' });
    }),
    { seed: 4, numRuns: 3000 },
  );
});

it.each([
  ['2024-03-10T01:59', '2024-03-10T06:59Z', 'exact'],
  ['2024-03-10T02:00', '2024-03-10T07:00Z', 'nonexistent'],
  ['2024-03-10T02:59', '2024-03-10T07:59Z', 'nonexistent'],
  ['2024-03-10T03:00', '2024-03-10T07:00Z', 'exact'],
  ['2024-11-03T00:59', '2024-11-03T04:59Z', 'exact'],
  ['2024-11-03T01:00', '2024-11-03T05:00Z', 'ambiguous'],
  ['2024-11-03T01:59', '2024-11-03T05:59Z', 'ambiguous'],
  ['2024-11-03T02:00', '2024-11-03T07:00Z', 'exact'],
])('reads %s in New York as %s, %s', (local, instant, kind) => {
  expect(localToInstant('America/New_York', at(`${local}Z`))).toEqual({ instant: at(instant), kind });
});

it('gives the standard offset in summer, in either hemisphere', () => {
  expect(standardOffsetMinutes('America/Denver', at('2024-07-01'))).toBe(-420);
  expect(standardOffsetMinutes('Australia/Sydney', at('2024-01-01'))).toBe(600);
});

it.each([
  ['2013-12-05T17:30', '2013-12-05T22:30Z'],
  ['2013-12-05 17:30:15.25Z', '2013-12-05T17:30:15.250Z'],
  ['2024-02-29T17:30+05:30', '2024-02-29T12:00Z'],
  ['2024-03-10T02:30-0500', '2024-03-10T07:30Z'],
])('parses %s', (text, instant) => {
  expect(parseDateTime(text, 'America/New_York')).toEqual({ instant: at(instant), ambiguous: false });
});

it.each([
  ['2023-02-29T10:00', /no day 2023-02-29/],
  ['2023-02-28T24:00', /no time of day/],
  ['2024-03-10T02:30', /does not exist/],
  ['2023-02-28T10:00+25:00', /offset/],
  ['0023-02-28T10:00', /years/],
  ['2023-02-28', /ISO 8601/],
])('refuses %s', (text, reason) => {
  expect(parseDateTime(text, 'America/New_York')).toEqual({ problem: expect.stringMatching(reason) });
});

it('an instant is written as Date writes it, less the milliseconds when there are none', () => {
  const instant = fc.integer({ min: -1e11, max: 4.2e12 });
  const property = fc.property(instant, fc.constantFrom(1, 1000, 86_400_000), (any, unit) => {
    const rounded = any - (any % unit);
    expect(formatInstant(rounded)).toBe(new Date(rounded).toISOString().replace('.000Z', 'Z'));
  });
  fc.assert(property, { seed: 1 });
});
