import type { Rows } from './dataset.js';

/** One model input. With `rows`, training row i is `values[rows[i]]`, which saves a copy of the dataset. */
export interface DenseColumn {
  values: Float32Array;
  rows?: Rows;
}

/** `width` model inputs, of which at most one is 1 in a row: the one at `positions[row]`, or none at -1. */
export interface OneHotColumn {
  positions: Int32Array;
  width: number;
}

/** What a learner is fitted to, on shared memory. */
export interface TrainingMatrix {
  /** Only logistic regression gets one-hot columns, and only trees get `rows`. */
  columns: (DenseColumn | OneHotColumn)[];
  labels: Uint8Array;
  /** Sample weights, with a mean of 1. */
  weights: Float32Array;
}

/** The rows that early stopping is judged on. `inputs` is row-major, of shape [rows, model inputs]. */
export interface ValidationSet {
  inputs: Float32Array;
  labels: Uint8Array;
  weights: Float32Array;
}

export function positiveShare({ labels, weights }: TrainingMatrix): number {
  let positive = 0;
  let total = 0;
  for (let row = 0; row < labels.length; row++) {
    positive += weights[row]! * labels[row]!;
    total += weights[row]!;
  }
  return positive / total;
}
