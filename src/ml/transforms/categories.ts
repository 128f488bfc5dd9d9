import { type Rows, UnfitDataError } from '../dataset.js';
import type { CategoryIndex } from './encoders.js';

/** Beyond this a float32 no longer holds every whole number. */
const MAX_CODE = 2 ** 24;

/** The distinct values of a numeric column, or undefined as soon as there are more than `limit`. */
export function indexNumbers(values: Float32Array, rows: Rows, limit: number): CategoryIndex | undefined {
  const levels: number[] = [];
  const counts: number[] = [];
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]!]!;
    if (!Number.isFinite(value)) continue;
    let index = 0;
    while (index < levels.length && levels[index] !== value) index++;
    if (index === limit) return undefined;
    // Adding 0 turns -0 into 0, as storing it in JSON would.
    if (index === levels.length) [levels[index], counts[index]] = [value + 0, 0];
    counts[index]!++;
  }
  return byFrequency(levels, counts, true);
}

export function indexCodes(name: string, codes: Float32Array, rows: Rows): CategoryIndex {
  let highest = -1;
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]!]!;
    if (Number.isNaN(code)) continue;
    if (!Number.isInteger(code) || code < -1 || code > MAX_CODE) {
      throw new UnfitDataError(`Column ${name} holds ${code}, which is not a category code.`);
    }
    if (code > highest) highest = code;
  }
  const counts = new Int32Array(highest + 1);
  for (let i = 0; i < rows.length; i++) {
    const code = codes[rows[i]!]!;
    if (code >= 0) counts[code]!++;
  }
  return byFrequency([...counts.keys()], [...counts], false);
}

function byFrequency(levels: number[], counts: number[], isNumeric: boolean): CategoryIndex {
  const order = [...levels.keys()]
    .filter((index) => counts[index]! > 0)
    .sort((a, b) => counts[b]! - counts[a]! || levels[a]! - levels[b]!);
  return {
    levels: order.map((index) => levels[index]!),
    counts: order.map((index) => counts[index]!),
    isNumeric,
  };
}

export function hasMissing(values: Float32Array, rows: Rows): boolean {
  for (let i = 0; i < rows.length; i++) if (!Number.isFinite(values[rows[i]!])) return true;
  return false;
}
