import type { Dataset, Rows } from '../dataset.js';
import { Random } from '../random.js';

export const SPLIT_METHODS = ['time', 'stratified', 'random'] as const;
/** `time` orders rows by period, and within a period (or without periods) by row number. */
export type SplitMethod = (typeof SPLIT_METHODS)[number];

/** Row numbers, both in ascending order. */
export interface Split {
  train: Rows;
  test: Rows;
}

type Labelled = Pick<Dataset, 'labels' | 'periods'>;

export function splitRows(
  dataset: Labelled,
  rows: Rows,
  { method, trainRatio, seed }: { method: SplitMethod; trainRatio: number; seed: number },
): Split {
  const groups = arrange(dataset, rows, method, seed);
  return { train: take(groups, [0, trainRatio]), test: take(groups, [trainRatio, 1]) };
}

export interface FoldOptions {
  method: SplitMethod;
  /** 1 is a single validation split. */
  numFolds: number;
  /** For a single split; 0.8 by default. */
  trainRatio?: number;
  seed: number;
}

/**
 * Fold `index` of K. By `time` it is an expanding window: of K + 1 slices, each is tested after training on all before.
 */
export function foldOf(dataset: Labelled, rows: Rows, options: FoldOptions, index: number): Split {
  const { method, numFolds, trainRatio = 0.8, seed } = options;
  if (numFolds === 1) return splitRows(dataset, rows, { method, trainRatio, seed });
  const groups = arrange(dataset, rows, method, seed);
  if (method === 'time') {
    const [start, end] = [(index + 1) / (numFolds + 1), (index + 2) / (numFolds + 1)];
    return { train: take(groups, [0, start]), test: take(groups, [start, end]) };
  }
  const [start, end] = [index / numFolds, (index + 1) / numFolds];
  return { train: take(groups, [0, start], [end, 1]), test: take(groups, [start, end]) };
}

/** Orders the rows for cutting: one list, or for `stratified` one for each class, to be cut in the same proportions. */
function arrange({ labels, periods }: Labelled, rows: Rows, method: SplitMethod, seed: number): Rows[] {
  if (method === 'time') {
    const byTime = rows.slice().sort();
    const isInOrder =
      !periods || byTime.every((row, i) => i === 0 || periods[row]! >= periods[byTime[i - 1]!]!);
    return [isInOrder ? byTime : byTime.sort((a, b) => periods[a]! - periods[b]! || a - b)];
  }
  const shuffled = new Random(seed).shuffle(rows.slice());
  return method === 'random'
    ? [shuffled]
    : [0, 1].map((label) => shuffled.filter((row) => labels[row] === label));
}

/** The rows within the spans, which are shares from 0 to 1 of each list, in ascending order. */
function take(groups: Rows[], ...spans: [number, number][]): Rows {
  const parts = groups.flatMap((group) =>
    spans.map(([start, end]) =>
      group.subarray(Math.round(start * group.length), Math.round(end * group.length)),
    ),
  );
  const rows = new Int32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let filled = 0;
  for (const part of parts) {
    rows.set(part, filled);
    filled += part.length;
  }
  return rows.sort();
}
