import { countPositives, type Dataset, type Rows, sharedFloats } from '../dataset.js';
import { Random } from '../random.js';

export const BALANCE_METHODS = ['none', 'undersample', 'weights'] as const;

export interface Balance {
  method: (typeof BALANCE_METHODS)[number];
  /** The share of rows, or of weight, that positives get; 0.5 by default. */
  positiveShare?: number;
}

/** Drops random rows of the class that has too many, and keeps the order. One class alone is left as it is. */
export function undersample(labels: Uint8Array, rows: Rows, seed: number, positiveShare = 0.5): Rows {
  const positives = countPositives(labels, rows);
  const negatives = rows.length - positives;
  if (positives === 0 || negatives === 0) return rows;
  const odds = positiveShare / (1 - positiveShare);
  const surplusLabel = positives / negatives > odds ? 1 : 0;
  let remaining = surplusLabel ? positives : negatives;
  let wanted = Math.max(1, Math.round(surplusLabel ? negatives * odds : positives / odds));
  const random = new Random(seed);
  return rows.filter((row) => {
    if (labels[row] !== surplusLabel) return true;
    const isKept = random.below(remaining--) < wanted;
    if (isKept) wanted--;
    return isKept;
  });
}

/**
 * A weight for each of `rows`, with a mean of 1: its sample weight, times a class weight if the method is `weights`.
 */
export function trainingWeights(dataset: Dataset, rows: Rows, balance?: Balance): Float32Array {
  const { labels, weights: own } = dataset;
  const weights = sharedFloats(rows.length);
  if (!own && balance?.method !== 'weights') return weights.fill(1);
  const totals = [0, 0] as [number, number];
  for (const row of rows) totals[labels[row] ? 1 : 0] += own?.[row] ?? 1;
  const share =
    balance?.method === 'weights' ? (balance.positiveShare ?? 0.5) : totals[1] / (totals[0] + totals[1]);
  const factors = [((1 - share) * rows.length) / totals[0], (share * rows.length) / totals[1]];
  rows.forEach((row, i) => (weights[i] = (own?.[row] ?? 1) * factors[labels[row]!]!));
  return weights;
}
