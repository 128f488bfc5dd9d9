import { jensenShannonDistance } from '../../../ml/drift/distances.js';
import type { Baseline } from './baseline.js';
import type { Rows } from './rows.js';

/** The lowest limits, which apply however steady history was. */
const LEAST = { deviations: 0.5, jensenShannon: 0.2, missingRise: 0.15 };
/** The further history is from the window's time of year, the more the calendar alone may have changed. */
const ALLOWANCE = {
  same: { factor: 1, weatherDeviations: 0 },
  adjacent: { factor: 1.25, weatherDeviations: 1 },
  other: { factor: 2, weatherDeviations: 4 },
};
/** A flag or a grade that seldom changes has a tiny deviation, which would make every change look huge. */
const GRADES = { mostValues: 10, leastDeviation: 0.5 };

export interface DriftLimits {
  /** The Wasserstein distance in the column's own unit, or the Jensen-Shannon distance of categories. */
  shift: number;
  missingRise: number;
}

interface ColumnTraits {
  isCategory: boolean;
  isWeather: boolean;
  /** In the baseline. */
  standardDeviation: number;
}

/**
 * How far a window may be from its baseline. Weather lasts for days, so a week of flights holds only a few
 * independent draws, and fixed cut-offs would fire most weeks. History shows what is usual for each column.
 */
export function limitsFor(history: Float32Array, baseline: Baseline, traits: ColumnTraits): DriftLimits {
  const column = new RankedColumn(history);
  const usual = { shift: 0, missingRise: 0 };
  for (const { rows, season } of baseline.likeWindows) {
    const [after, before] = [column.histogram(rows), column.histogram(season)];
    usual.missingRise = Math.max(usual.missingRise, after.missingRate - before.missingRate);
    if (after.missingRate === 1 || before.missingRate === 1) continue;
    const distance = traits.isCategory
      ? jensenShannonDistance(before.shares, after.shares)
      : column.wasserstein(before.shares, after.shares);
    usual.shift = Math.max(usual.shift, distance);
  }

  const isGrade = column.levels.length <= GRADES.mostValues;
  const deviation = Math.max(traits.standardDeviation, isGrade ? GRADES.leastDeviation : 0);
  const inSeason = Math.max(
    baseline.margin * usual.shift,
    traits.isCategory ? LEAST.jensenShannon : LEAST.deviations * deviation,
  );
  const { factor, weatherDeviations } = ALLOWANCE[baseline.season];
  const shift = Math.max(factor * inSeason, traits.isWeather ? weatherDeviations * deviation : 0);
  return { shift, missingRise: Math.max(LEAST.missingRise, baseline.margin * usual.missingRise) };
}

/** A column as ranks among its distinct values, so that a hundred windows need no sorting. */
class RankedColumn {
  readonly levels: number[];
  /** One past the last level for a missing value. */
  private readonly ranks: Int32Array;

  constructor(values: Float32Array) {
    this.levels = [...new Set(values)].filter(Number.isFinite).sort((a, b) => a - b);
    const rankOf = new Map(this.levels.map((level, rank) => [level, rank]));
    this.ranks = new Int32Array(values.length).map((_, row) => rankOf.get(values[row]!) ?? rankOf.size);
  }

  histogram(rows: Rows): { shares: number[]; missingRate: number } {
    const counts = new Int32Array(this.levels.length + 1);
    for (const row of rows) counts[this.ranks[row]!]!++;
    const present = rows.length - counts.at(-1)!;
    return {
      shares: this.levels.map((_, rank) => counts[rank]! / present),
      missingRate: 1 - present / Math.max(1, rows.length),
    };
  }

  wasserstein(before: number[], after: number[]): number {
    let area = 0;
    for (let rank = 0, gap = 0; rank + 1 < this.levels.length; rank++) {
      gap += before[rank]! - after[rank]!;
      area += Math.abs(gap) * (this.levels[rank + 1]! - this.levels[rank]!);
    }
    return area;
  }
}
