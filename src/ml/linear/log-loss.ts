import { sigmoid, softplus } from '../link.js';
import type { TrainingMatrix } from '../training-matrix.js';

/** Fixed, so that sums do not depend on the number of threads, and small enough to stay in the cache. */
export const LOSS_CHUNK_ROWS = 4096;

/**
 * The weighted log loss and its gradient, summed over one chunk of rows. `coefficients` is [...inputs, intercept], and
 * the result is [...gradient by input, gradient by intercept, loss].
 */
export function sumLogLoss(matrix: TrainingMatrix, coefficients: Float64Array, chunk: number): Float64Array {
  const { columns, labels, weights } = matrix;
  const start = chunk * LOSS_CHUNK_ROWS;
  const end = Math.min(labels.length, start + LOSS_CHUNK_ROWS);
  const intercept = coefficients.length - 1;
  const sums = new Float64Array(coefficients.length + 1);

  const scores = new Float64Array(end - start).fill(coefficients[intercept]!);
  let input = 0;
  for (const column of columns) {
    if ('values' in column) addMultiple(scores, column.values.subarray(start, end), coefficients[input++]!);
    else
      addOneHot(
        scores,
        column.positions.subarray(start, end),
        coefficients.subarray(input, (input += column.width)),
      );
  }

  const residuals = new Float64Array(scores.length);
  for (let i = 0; i < scores.length; i++) {
    const label = labels[start + i]!;
    const weight = weights[start + i]!;
    residuals[i] = weight * (sigmoid(scores[i]!) - label);
    sums[intercept]! += residuals[i]!;
    sums[intercept + 1]! += weight * softplus(label ? -scores[i]! : scores[i]!);
  }

  input = 0;
  for (const column of columns) {
    if ('values' in column) sums[input++] = dot(residuals, column.values.subarray(start, end));
    else
      sumByPosition(
        residuals,
        column.positions.subarray(start, end),
        sums.subarray(input, (input += column.width)),
      );
  }
  return sums;
}

function addMultiple(scores: Float64Array, values: Float32Array, coefficient: number): void {
  if (coefficient === 0) return;
  for (let i = 0; i < scores.length; i++) scores[i]! += coefficient * values[i]!;
}

function addOneHot(scores: Float64Array, positions: Int32Array, coefficients: Float64Array): void {
  for (let i = 0; i < scores.length; i++) if (positions[i]! >= 0) scores[i]! += coefficients[positions[i]!]!;
}

function dot(residuals: Float64Array, values: Float32Array): number {
  let sum = 0;
  for (let i = 0; i < residuals.length; i++) sum += residuals[i]! * values[i]!;
  return sum;
}

function sumByPosition(residuals: Float64Array, positions: Int32Array, sums: Float64Array): void {
  for (let i = 0; i < residuals.length; i++) if (positions[i]! >= 0) sums[positions[i]!]! += residuals[i]!;
}
