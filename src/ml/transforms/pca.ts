import { EigenvalueDecomposition } from 'ml-matrix';
import { sharedFloats } from '../dataset.js';
import type { Team } from '../threads/team.js';
import type { Transforms } from './options.js';
import { type Projection, PROJECTION_CHUNK_ROWS } from './projection.js';

/** Covariances come from an even sample of this many rows. */
const SAMPLE_ROWS = 50_000;
/** A component with a smaller share of the variance is rounding error. */
const MIN_VARIANCE = 1e-10;

/** Learns principal components from columns without missing values, and returns the projected columns too. */
export async function fitPca(
  team: Team,
  columns: Float32Array[],
  size: NonNullable<Transforms['pca']>,
): Promise<{ projection: Projection; outputs: Float32Array[] }> {
  const rowCount = columns[0]!.length;
  const means = columns.map((values) => values.reduce((sum, value) => sum + value, 0) / rowCount);
  const centred = columns.map((values, column) => {
    const sample = sharedFloats(Math.min(rowCount, SAMPLE_ROWS));
    for (let i = 0; i < sample.length; i++)
      sample[i] = values[Math.floor((i * rowCount) / sample.length)]! - means[column]!;
    return sample;
  });
  const lower = await team.map('covarianceRow', centred, null, columns.length);
  const covariance = lower.map((row, a) => lower.map((other, b) => (b <= a ? row[b]! : other[a]!)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(covariance, {
    assumeSymmetric: true,
  });

  const total = realEigenvalues.reduce((sum, variance) => sum + variance, 0) || 1;
  const axes = realEigenvalues
    .map((variance, index) => ({ share: variance / total, vector: eigenvectorMatrix.getColumn(index) }))
    .sort((a, b) => b.share - a.share);
  let explained = 0;
  const kept = axes.filter(({ share }, index) => {
    const isWanted = 'components' in size ? index < size.components : explained < size.explainedVariance;
    explained += share;
    return index === 0 || (isWanted && share > MIN_VARIANCE);
  });

  const projection = {
    means,
    components: kept.map(({ vector }) => withLargestPositive(vector)),
    explainedVariance: kept.map(({ share }) => share),
  };
  const outputs = kept.map(() => sharedFloats(rowCount));
  await team.map(
    'projectChunk',
    { projection, columns, outputs },
    null,
    Math.ceil(rowCount / PROJECTION_CHUNK_ROWS),
  );
  return { projection, outputs };
}

/** An eigenvector's sign is arbitrary; this is scikit-learn's choice. */
function withLargestPositive(vector: number[]): number[] {
  const largest = vector.reduce((best, loading) => (Math.abs(loading) > Math.abs(best) ? loading : best));
  // Adding 0 turns -0 into 0, as storing it in JSON would.
  return vector.map((loading) => loading * Math.sign(largest) + 0);
}
