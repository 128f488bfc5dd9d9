import { countPositives, type Dataset, type Rows, sharedFloats, UnfitDataError } from '../dataset.js';
import { deriveSeed } from '../random.js';
import { type CategoryIndex, indexer } from './encoders.js';
import type { Transforms } from './options.js';

const FOLDS = 5;

/** Counts the rows and positives of each category, and smooths their rate towards the overall one. */
class RateTable {
  private readonly rows: Int32Array;
  private readonly positives: Int32Array;

  constructor(
    size: number,
    private readonly overallRate: number,
    private readonly smoothing: number,
  ) {
    this.rows = new Int32Array(size);
    this.positives = new Int32Array(size);
  }

  /** `sign` -1 takes a row out again. */
  add(index: number, label: number, sign: number): void {
    if (index < 0) return;
    this.rows[index]! += sign;
    this.positives[index]! += sign * label;
  }

  rateOf(index: number): number {
    const { rows, positives, overallRate, smoothing } = this;
    if (index < 0 || rows[index] === 0) return overallRate;
    return (positives[index]! + smoothing * overallRate) / (rows[index]! + smoothing);
  }
}

/** Target encoding, learnt from `rows`. Of those, `fitRows` are the ones that the learner gets after balancing. */
export class TargetEncoder {
  readonly overallRate: number;
  private groups: { rows: number[]; fitIndexes: number[] }[] | undefined;

  constructor(
    private readonly dataset: Dataset,
    private readonly rows: Rows,
    private readonly fitRows: Rows,
    private readonly mode: Transforms['rateMode'],
    private readonly seed: number,
  ) {
    this.overallRate = Math.fround(countPositives(dataset.labels, rows) / rows.length);
  }

  /** The rate of each level over all of `rows`. It is for encoding other rows, since it would leak their own labels. */
  fit(values: Float32Array, index: CategoryIndex, smoothing: number): number[] {
    const table = new RateTable(index.levels.length, this.overallRate, smoothing);
    this.count(table, values, indexer(index), this.rows, 1);
    return index.levels.map((_, level) => Math.fround(table.rateOf(level)));
  }

  /** Encodes each of `fitRows` with a rate to which neither it nor any row of its period has contributed. */
  crossFit(values: Float32Array, index: CategoryIndex, smoothing: number): Float32Array {
    const table = new RateTable(index.levels.length, this.overallRate, smoothing);
    const indexOf = indexer(index);
    const rates = sharedFloats(this.fitRows.length);
    // Out of fold, the table starts full and each fold is taken out in turn. Past only, it starts empty and fills up.
    const isOutOfFold = this.mode === 'outOfFold';
    if (isOutOfFold) this.count(table, values, indexOf, this.rows, 1);
    for (const { rows, fitIndexes } of (this.groups ??= this.group())) {
      if (isOutOfFold) this.count(table, values, indexOf, rows, -1);
      for (const fitIndex of fitIndexes) {
        const value = values[this.fitRows[fitIndex]!]!;
        rates[fitIndex] = Number.isNaN(value) ? NaN : table.rateOf(indexOf(value));
      }
      this.count(table, values, indexOf, rows, 1);
    }
    return rates;
  }

  private count(
    table: RateTable,
    values: Float32Array,
    indexOf: (value: number) => number,
    rows: ArrayLike<number>,
    sign: number,
  ) {
    const { labels } = this.dataset;
    for (let i = 0; i < rows.length; i++) table.add(indexOf(values[rows[i]!]!), labels[rows[i]!]!, sign);
  }

  /** Folds, or periods in order. Each has its dataset rows, and the indexes in `fitRows` of those that are there. */
  private group() {
    const { periods } = this.dataset;
    if (!periods && this.mode === 'pastOnly')
      throw new UnfitDataError('Past-only rates need the period of each row.');
    const distinct = new Set<number>();
    if (periods) for (const row of this.rows) distinct.add(periods[row]!);
    const rankOf = new Map([...distinct].sort((a, b) => a - b).map((period, rank) => [period, rank]));
    const size = this.mode === 'pastOnly' ? rankOf.size : FOLDS;
    // A single period would be one fold with nothing outside it.
    const isByPeriod = this.mode === 'pastOnly' || rankOf.size > 1;
    const groupOf = (row: number) =>
      (isByPeriod ? rankOf.get(periods![row]!)! : deriveSeed(this.seed, row)) % size;

    const groups = Array.from({ length: size }, () => ({ rows: [] as number[], fitIndexes: [] as number[] }));
    for (const row of this.rows) groups[groupOf(row)]!.rows.push(row);
    this.fitRows.forEach((row, fitIndex) => groups[groupOf(row)]!.fitIndexes.push(fitIndex));
    return groups;
  }
}
