import { countPositives, type Dataset, type Rows, sharedFloats, UnfitDataError } from '../dataset.js';
import { deriveSeed } from '../random.js';
import { type CategoryIndex, indexer } from './encoders.js';
import type { Transforms } from './options.js';

const FOLDS = 5;

/** Rows and positives of each category, and their rate drawn towards the overall one. */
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

/** Learns label rates from `rows`. Of those, `fitRows` are the ones that the learner gets after balancing. */
export class LabelRates {
  readonly overallRate: number;
  private groups: { rows: number[]; places: number[] }[] | undefined;

  constructor(
    private readonly dataset: Dataset,
    private readonly rows: Rows,
    private readonly fitRows: Rows,
    private readonly mode: Transforms['rateMode'],
    private readonly seed: number,
  ) {
    this.overallRate = Math.fround(countPositives(dataset.labels, rows) / rows.length);
  }

  /** From all rows, for use on rows that are not among them. */
  ofLevels(values: Float32Array, index: CategoryIndex, smoothing: number): number[] {
    const table = new RateTable(index.levels.length, this.overallRate, smoothing);
    this.count(table, values, indexer(index), this.rows, 1);
    return index.levels.map((_, level) => Math.fround(table.rateOf(level)));
  }

  /** For each of `fitRows`, a rate to which neither it nor any row of its period has contributed. */
  ofFitRows(values: Float32Array, index: CategoryIndex, smoothing: number): Float32Array {
    const table = new RateTable(index.levels.length, this.overallRate, smoothing);
    const indexOf = indexer(index);
    const rates = sharedFloats(this.fitRows.length);
    const isOutOfFold = this.mode === 'outOfFold';
    if (isOutOfFold) this.count(table, values, indexOf, this.rows, 1);
    for (const { rows, places } of (this.groups ??= this.group())) {
      if (isOutOfFold) this.count(table, values, indexOf, rows, -1);
      for (const place of places) {
        const value = values[this.fitRows[place]!]!;
        rates[place] = Number.isNaN(value) ? NaN : table.rateOf(indexOf(value));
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

  /** Folds, or periods in order, each with its rows and its places in `fitRows`. */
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

    const groups = Array.from({ length: size }, () => ({ rows: [] as number[], places: [] as number[] }));
    for (const row of this.rows) groups[groupOf(row)]!.rows.push(row);
    this.fitRows.forEach((row, place) => groups[groupOf(row)]!.places.push(place));
    return groups;
  }
}
