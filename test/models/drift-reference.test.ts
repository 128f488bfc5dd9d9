import { expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { buildDriftReference, readDriftReference } from '#src/models/drift-reference.js';

const ROWS = 60_000;
const each = (value) => Float32Array.from({ length: ROWS }, (_, row) => value(row));
const departures = Array.from({ length: ROWS }, (_, row) => (row / 60) * DAY);
const reference = buildDriftReference({
  columns: [
    { name: 'row', kind: 'rate' },
    { name: 'share', kind: 'numeric' },
  ],
  values: [each((row) => row), each((row) => [NaN, 0, row / ROWS][row % 3])],
  departures,
  rows: departures.map((_, row) => row).filter((row) => row % 10 !== 0),
});

it('keeps a dated sample of the given rows from the last two years', () => {
  const { days, columns } = readDriftReference(JSON.parse(JSON.stringify(reference)));
  const rows = columns.get('row');
  expect(new Set(rows).size).toBe(16_000);
  expect(rows.some((row) => row % 10 === 0)).toBe(false);
  expect(days).toEqual(rows.map((row) => Math.floor(row / 60)));
  expect(days.at(-1) - days[0]).toBeOneOf([729, 730]);
});

it('rounds continuous values a little, and keeps 0 and missing as they are', () => {
  const { columns } = readDriftReference(reference);
  const shares = columns.get('share');
  const isRight = (row, index) =>
    row % 3 === 2 ? Math.abs(shares[index] - row / ROWS) < 0.01 : Object.is(shares[index], [NaN, 0][row % 3]);
  expect(new Set(Array.from(columns.get('row'), isRight))).toEqual(new Set([true]));
  expect(new Set(shares).size).toBeLessThanOrEqual(501);
});

it('refuses data of the wrong length', () => {
  expect(() => readDriftReference({ ...reference, rowCount: 20_000 })).toThrow('cut short');
});
