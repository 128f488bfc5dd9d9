import type { ColumnSpec } from '../dataset.js';
import { completeHyperparameters, FAMILY_OF } from '../hyperparameters.js';
import { threadsFor } from '../threads/team.js';
import { binLayoutOf } from '../trees/tree-learner.js';
import { layOutWithin, MAX_WORKSPACE_BYTES } from '../trees/workspace.js';
import type { FitSpec } from './model.js';
import { transformsOf } from './prepare.js';

const THREAD_BYTES = 30 * 2 ** 20;
/** Row numbers, labels, weights, and the folds of target encoding. */
const BYTES_PER_ROW = 40;
/** A tree node in all its forms: as a record while it grows, in the ensemble, as base64, and on its way to ONNX. */
const BYTES_PER_NODE = 400;
/** Trees that may grow without limit end with about one node for this many rows. */
const ROWS_PER_NODE = 4;

export interface MemoryEstimate {
  /** At the peak of the fit and its export, beyond the dataset's own 4 bytes a value. */
  bytes: number;
  /** The binned rows would not fit the 4 GiB of WebAssembly, however much memory the machine has. */
  exceedsAddressSpace: boolean;
}

/** `rowCount` is what the learner gets, after any undersampling. For a search, pass the largest grid point. */
export function estimateFitMemory(
  { rowCount, columns }: { rowCount: number; columns: readonly ColumnSpec[] },
  spec: Omit<FitSpec, 'seed'>,
  threads?: number,
): MemoryEstimate {
  const { modelType } = spec;
  const { pca, scaling, maxCategories } = transformsOf(spec);
  const threadCount = threadsFor(rowCount * columns.length, threads);
  const imputes = FAMILY_OF[modelType] === 'linear' || pca !== undefined;
  const copiesNumbers = imputes || maxCategories > 2 || scaling === 'standard' || scaling === 'minmax';
  const copied = columns.filter(({ kind }) => copiesNumbers || kind !== 'numeric').length;
  // Each filled column may get an indicator, and there may be as many components as columns.
  const floatsPerRow = copied * (imputes ? 2 : 1) + (pca ? columns.length : 0);
  const common = threadCount * THREAD_BYTES + rowCount * (BYTES_PER_ROW + 4 * floatsPerRow);
  if (FAMILY_OF[modelType] === 'linear') return { bytes: common, exceedsAddressSpace: false };

  const { maxBins, maxDepth, maxIter, numTrees, earlyStoppingRounds } = completeHyperparameters(
    modelType,
    spec.hyperparameters,
  );
  const shape = { layout: binLayoutOf(modelType), rowCount, binCounts: columns.map(() => maxBins + 1) };
  const workspace = layOutWithin({ ...shape, threadCount, fitsAtOnce: 1 });
  const treeCount = FAMILY_OF[modelType] === 'boosting' ? maxIter : numTrees;
  const nodeCount = treeCount * Math.min(2 ** (maxDepth + 1), rowCount / ROWS_PER_NODE);
  const validationBytes = earlyStoppingRounds > 0 ? (rowCount / 10) * columns.length * 8 : 0;
  return {
    bytes: Math.ceil(
      common + (workspace?.bytes ?? MAX_WORKSPACE_BYTES) + validationBytes + nodeCount * BYTES_PER_NODE,
    ),
    exceedsAddressSpace: !workspace,
  };
}
