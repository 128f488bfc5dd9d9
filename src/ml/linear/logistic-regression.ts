import type { AllHyperparameters } from '../hyperparameters.js';
import { logit } from '../link.js';
import type { OnProgress } from '../progress.js';
import type { Team } from '../threads/team.js';
import { positiveShare, type TrainingMatrix } from '../training-matrix.js';
import type { LinearModel } from './linear-model.js';
import { LOSS_CHUNK_ROWS } from './log-loss.js';
import { minimise } from './owlqn.js';

/** A floor for scaling rare categories, which the optimiser would otherwise chase before fitting the rest. */
const MIN_ONE_HOT_VARIANCE = 1e-3;

/**
 * Minimises mean log loss + regParam × (elasticNetParam × ‖w‖₁ + (1 − elasticNetParam) × ‖w‖² / 2), leaving the
 * intercept free. `variances` is how much each input makes the raw score vary.
 */
export async function fitLogisticRegression(
  team: Team,
  matrix: TrainingMatrix,
  { maxIter, regParam, elasticNetParam }: AllHyperparameters,
  onProgress: OnProgress,
): Promise<{ model: LinearModel; variances: number[] }> {
  const rowCount = matrix.labels.length;
  const moments = momentsOf(matrix);
  const width = moments.length;
  const share = positiveShare(matrix);
  const l2 = regParam * (1 - elasticNetParam);

  // The optimiser works on centred inputs with about unit curvature, which changes its speed but not its answer.
  const curvature = share * (1 - share);
  const scales = [
    ...moments.map(({ variance, minVariance }) => curvature * Math.max(variance, minVariance) + l2),
    curvature,
  ].map((value) => Math.sqrt(value) || 1);
  const coefficientsAt = (point: Float64Array) => {
    const coefficients = point.map((value, i) => value / scales[i]!);
    moments.forEach(({ mean }, i) => (coefficients[width]! -= mean * coefficients[i]!));
    return coefficients;
  };

  const evaluate = async (point: Float64Array) => {
    const coefficients = coefficientsAt(point);
    const chunks = await team.map('sumLogLoss', matrix, coefficients, Math.ceil(rowCount / LOSS_CHUNK_ROWS));
    const means = new Float64Array(width + 2).map(
      (_, i) => chunks.reduce((sum, sums) => sum + sums[i]!, 0) / rowCount,
    );
    const penalty = moments.reduce((sum, _, i) => sum + (l2 * coefficients[i]! ** 2) / 2, 0);
    const gradient = point.map((_, i) =>
      i < width
        ? (means[i]! - moments[i]!.mean * means[width]! + l2 * coefficients[i]!) / scales[i]!
        : means[i]! / scales[i]!,
    );
    return { loss: means[width + 1]! + penalty, gradient };
  };

  const solution = await minimise({
    evaluate,
    l1: Float64Array.from(scales, (scale, i) => (i < width ? (regParam * elasticNetParam) / scale : 0)),
    start: Float64Array.from(scales, (scale, i) => (i < width ? 0 : logit(share) * scale)),
    maxIterations: maxIter,
    onProgress,
  });
  // ONNX holds float32.
  const coefficients = Array.from(coefficientsAt(solution), Math.fround);
  const intercept = coefficients.pop()!;
  return {
    model: { intercept, coefficients, means: moments.map(({ mean }) => mean) },
    variances: moments.map(({ variance }, i) => variance * coefficients[i]! ** 2),
  };
}

function momentsOf({
  columns,
  labels,
}: TrainingMatrix): { mean: number; variance: number; minVariance: number }[] {
  const rowCount = labels.length;
  return columns.flatMap((column) => {
    if ('values' in column) {
      const { values } = column;
      let [sum, squares] = [0, 0];
      for (let row = 0; row < rowCount; row++) sum += values[row]!;
      const mean = sum / rowCount;
      for (let row = 0; row < rowCount; row++) squares += (values[row]! - mean) ** 2;
      return [{ mean, variance: squares / rowCount, minVariance: 0 }];
    }
    const counts = new Int32Array(column.width);
    for (const position of column.positions) if (position >= 0) counts[position]!++;
    return Array.from(counts, (count) => count / rowCount).map((mean) => ({
      mean,
      variance: mean * (1 - mean),
      minVariance: MIN_ONE_HOT_VARIANCE,
    }));
  });
}
