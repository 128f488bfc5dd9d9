import type { Distribution } from '../report-parts.dto.js';
import type { Baseline } from './baseline.js';
import { compareCategories, compareNumbers, type Comparison } from './distributions.js';
import type { DriftInput, WatchedColumn } from './drift-input.js';
import { limitsFor } from './limits.js';
import { type Excess, excessOver } from './persistence.js';
import { pick, type Rows, shareOf } from './rows.js';
import { namedKeys } from './unseen.js';

/** With fewer values on either side, a distance is mostly noise. */
const FEWEST_VALUES = 100;

export interface Scope {
  baseline: Baseline;
  /** The rows of the window. */
  rows: Rows;
}

export interface ColumnCheck {
  distribution: Distribution;
  shift?: Excess;
  missing?: Excess;
}

interface Values {
  history: Float32Array;
  window: Float32Array;
}

/** If `counts` is false, the column gets its statistics and the status `ignored`. */
export function checkColumn(
  input: DriftInput,
  column: WatchedColumn,
  scope: Scope,
  counts: boolean,
): ColumnCheck {
  const { name, kind, rateOf } = column;
  const raw = { history: input.history.columns.get(name)!, window: input.window.columns.get(name)! };
  const values = rateOf ? { history: raw.history.map(rateOf), window: raw.window.map(rateOf) } : raw;
  const before = pick(values.history, scope.baseline.rows);
  const comparison =
    kind === 'category'
      ? compareCategories(
          Array.from(before, (code) => column.vocabulary?.keys[code] ?? null),
          namedKeys(input.window, column),
          scope.rows,
        )
      : compareNumbers(before, values.window, scope.rows);
  if (!counts) return { distribution: { status: 'ignored', limit: null, ...comparison.statistics } };
  const traits = { isCategory: kind === 'category', isWeather: column.group === 'weather' };
  return checkAgainstLimits(input, values, comparison, scope, traits);
}

export function checkScore(input: DriftInput, scope: Scope): ColumnCheck {
  const values = { history: input.history.scores, window: input.window.scores };
  const comparison = compareNumbers(pick(values.history, scope.baseline.rows), values.window, scope.rows);
  return checkAgainstLimits(input, values, comparison, scope, { isCategory: false, isWeather: false });
}

function checkAgainstLimits(
  { window: { days } }: DriftInput,
  values: Values,
  { statistics, standardDeviation, unit, distance }: Comparison,
  { baseline, rows }: Scope,
  traits: { isCategory: boolean; isWeather: boolean },
): ColumnCheck {
  const limits = limitsFor(values.history, baseline, { ...traits, standardDeviation });
  const presentValues = Math.min(
    rows.length * (1 - statistics.missingRate),
    baseline.rows.length * (1 - statistics.referenceMissingRate),
  );
  const shift = presentValues < FEWEST_VALUES ? undefined : excessOver(limits.shift, distance, rows, days);
  const missingRise = (some: Rows) =>
    shareOf(some, (row) => Number.isNaN(values.window[row])) - statistics.referenceMissingRate;
  const missing = excessOver(limits.missingRise, missingRise, rows, days);
  const status = statusOf([shift, missing]);
  return { distribution: { status, limit: limits.shift / unit, ...statistics }, shift, missing };
}

export function statusOf(signs: ({ persistent: boolean } | undefined)[]): 'stable' | 'watch' | 'drift' {
  if (signs.some((sign) => sign?.persistent)) return 'drift';
  return signs.some(Boolean) ? 'watch' : 'stable';
}
