import { groupBy } from '../../../common/maps.js';
import type { Numbers } from '../../../ml/metrics/curves.js';
import type { Rows } from './rows.js';

/** One stormy day in America spans two UTC days. */
const EXCUSED_DAYS = 2;
const FEWEST_REMAINING_ROWS = 10;

export interface Excess {
  value: number;
  /** Whether it is still over the limit without the days that add most to it. */
  persistent: boolean;
}

/** Undefined while `measure` of the rows is within the limit. */
export function excessOver(
  limit: number,
  measure: (rows: Rows) => number,
  rows: Rows,
  days: Numbers,
): Excess | undefined {
  const value = measure(rows);
  if (!(value > limit)) return undefined;
  const remaining = [...groupBy(rows, (row) => days[row]).values()]
    .map((ofDay) => ({ ofDay, weight: ofDay.length * measure(ofDay) }))
    .sort((a, b) => b.weight - a.weight)
    .slice(EXCUSED_DAYS)
    .flatMap(({ ofDay }) => ofDay);
  return { value, persistent: remaining.length >= FEWEST_REMAINING_ROWS && measure(remaining) > limit };
}
