import { expect, test } from 'vitest';
import { explain } from '#src/predictions/answer/reasons.js';
import { builder, query } from '../features/world.ts';

const { columns } = builder();

function textFor(parts) {
  const contributions = Object.entries(parts).map(([name, [value, effect]]) => ({
    column: columns.find((column) => column.name === name),
    value,
    effect,
  }));
  return explain({ explain: () => ({ base: 0, contributions }) }, {}, query()).reasons[0].text;
}

test.each([
  ['the known value that moves it most', [12, 0.2], [0.5, 0.7], 'Visibility 0.5 mi at EWR'],
  ['a known value before a missing one', [12, 0.2], [NaN, 0.7], 'Wind 12 kt at EWR'],
  [
    'what is known, when only missing values move it',
    [12, 0],
    [NaN, 0.7],
    'Wind 12 kt at EWR, but other values are not known',
  ],
  ['nothing, when nothing is known', [NaN, 0], [NaN, 0.7], 'No weather is known for EWR'],
])('a reason names %s', (_, wind, visibility, text) => {
  expect(textFor({ originWindKnots_0h: wind, originVisibilityMiles_0h: visibility })).toBe(text);
});
