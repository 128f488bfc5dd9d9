import fc from 'fast-check';
import { expect, test } from 'vitest';
import { latestBefore } from '#src/aviation/reports/dating.js';
import { decodeReports } from '#src/aviation/reports/decode.js';

const at = Date.parse;
const NOW = at('2023-06-01T01:00Z');
const METAR = 'KBOS 312354Z 27008KT 1 1/2SM -RA BR OVC008 12/11 A3001 RMK AO2 SLP162 P0002 T01220111';
const TAF = 'KBOS 312330Z 0100/0206 27010KT P6SM SKC TEMPO 0102/0104 4000 BR FM011200 18005KT 3SM RA OVC010';

test('reads a bulletin with its framing, and names the lines that it cannot read', () => {
  const lines = [
    '\x01',
    '123 ',
    'SPUS70 KWBC 010005 CCA',
    'SPECI',
    'KBOS 312358Z 27008KT 2SM',
    '   BR OVC004=',
  ];
  const text = [...lines, 'KPVD 010002Z NIL=', 'KORH 010003Z 00000KT 10SM=', '\x03'].join('\r\r\n');
  const { observations, errors } = decodeReports(text, NOW);
  expect(observations).toMatchObject([
    { observedAt: at('2023-05-31T23:58Z'), ceilingFeet: 400, special: true, corrected: true },
    { station: 'KORH', observedAt: at('2023-06-01T00:03Z'), special: true },
  ]);
  expect(errors).toEqual([
    { line: 7, text: 'KPVD 010002Z NIL', message: 'The report of KPVD holds no weather' },
  ]);
});

test('tells observations from forecasts in a plain list, and lets no stray line join a report', () => {
  const text = [METAR, 'see 1/4SM below', 'TAF', TAF, 'KPVD 312351Z 10SM', 'KORH O12354Z 1SM FG'].join('\n');
  const { observations, forecasts, errors } = decodeReports(text, NOW);
  expect(observations.map(({ rawText }) => rawText)).toEqual([`METAR ${METAR}`, 'METAR KPVD 312351Z 10SM']);
  expect(forecasts.map(({ rawText }) => rawText)).toEqual([`TAF ${TAF}`]);
  expect(errors.map(({ line }) => line)).toEqual([2, 6]);
});

test("a forecast without a time of issue takes its bulletin's", () => {
  const { forecasts } = decodeReports(
    'FTUS80 KWBC 010040 AAA\nTAF AMD\nKADW AMD 010021 VRB04KT 0800 FG=',
    NOW,
  );
  expect(forecasts).toMatchObject([{ issuedAt: at('2023-06-01T00:40Z'), validTo: at('2023-06-01T21:00Z') }]);
});

test('a full date in the text outranks the reference', () => {
  const text = `2019/01/31 23:54\n${METAR}\n\n201508010005 METAR ${METAR}=`;
  expect(decodeReports(text, latestBefore(NOW)).observations.map(({ observedAt }) => observedAt)).toEqual([
    at('2019-01-31T23:54Z'),
    at('2015-07-31T23:54Z'),
  ]);
});

test('wrapping lines anywhere after the heading changes nothing', () => {
  const expected = decodeReports(`${METAR}\n${TAF}`, NOW);
  const wrap = (report, breaks) =>
    report
      .split(' ')
      .map((group, index) => (breaks.includes(index) ? `\n    ${group}` : group))
      .join(' ');
  const breaks = fc.array(fc.integer({ min: 3, max: 16 }));
  const property = fc.property(
    breaks,
    fc.constantFrom('\n', '=\r\n', '= ', '\n\n'),
    (positions, separator) => {
      expect(decodeReports(wrap(METAR, positions) + separator + wrap(TAF, positions), NOW)).toEqual(expected);
    },
  );
  fc.assert(property, { seed: 3, numRuns: 300 });
});

test('damaged text gives errors or finite values, never an exception', () => {
  const damage = fc.array(fc.tuple(fc.nat(180), fc.constantFrom(...'0139 /MZ=\n')), { maxLength: 6 });
  const property = fc.property(damage, (edits) => {
    const characters = [...`${METAR}\n${TAF}`];
    for (const [position, character] of edits) characters[position] = character;
    const { observations, forecasts, errors } = decodeReports(characters.join(''), NOW);
    const records = [...observations, ...forecasts, ...forecasts.flatMap(({ periods }) => periods)];
    const numbers = records.flatMap(Object.values).filter((value) => typeof value === 'number');
    expect(numbers.filter((value) => !Number.isFinite(value))).toEqual([]);
    expect(records.length + errors.length).toBeGreaterThan(0);
  });
  fc.assert(property, { seed: 5, numRuns: 1000 });
});
