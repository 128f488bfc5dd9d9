import { getOrCreate } from '../../common/maps.js';
import { UnfitDataError } from '../dataset.js';
import {
  completeHyperparameters,
  FAMILY_OF,
  type Hyperparameters,
  type LearnerFamily,
  type ModelType,
  withDefaults,
} from '../hyperparameters.js';
import type { FitSpec } from '../model/model.js';
import type { Prefix } from '../trees/predict.js';
import { expandGrid, type Grid } from './grid.js';
import type { FoldOptions } from './splits.js';

/** Plain JSON. A grid without lists is plain cross-validation of one point. */
export interface SearchSpec extends Omit<FitSpec, 'hyperparameters'> {
  grid: Grid;
  folds: Pick<FoldOptions, 'numFolds'>;
}

/** One fit, and the grid points that are scored from prefixes of it, as indexes into `searchPoints`. */
export interface SearchFit {
  hyperparameters: Hyperparameters;
  points: number[];
}

/** Plain JSON. Tasks may run in any order, on any machine that has the same dataset and rows. */
export interface SearchTask {
  fold: number;
  fits: SearchFit[];
}

/** Fits of one task share their binning. More would save little, and leave too few tasks to spread over workers. */
const MAX_FITS_PER_TASK = 6;

/** The points of the grid, each with the learner's defaults filled in. */
export function searchPoints({ modelType, grid }: SearchSpec): Hyperparameters[] {
  return expandGrid(grid).map((point) => withDefaults(modelType, point));
}

export function planSearch(spec: SearchSpec): SearchTask[] {
  const points = searchPoints(spec);
  if (points.length === 0) throw new UnfitDataError('The grid is empty: one of its lists has no value.');
  const stagedOf = (point: Hyperparameters) =>
    sharesWork(spec, point) ? STAGED[FAMILY_OF[spec.modelType]] : [];

  const sameFit = groupBy([...points.keys()], (index) => {
    const staged: string[] = stagedOf(points[index]!);
    return JSON.stringify(Object.entries(points[index]!).filter(([name]) => !staged.includes(name)));
  });
  const fits = sameFit.map((members): SearchFit => {
    const hyperparameters = { ...points[members[0]!] };
    for (const name of stagedOf(hyperparameters)) {
      hyperparameters[name] = Math.max(...members.map((index) => points[index]![name]!));
    }
    return { hyperparameters, points: members };
  });

  const batches = groupBy(fits, ({ hyperparameters, points: [first] }) =>
    sharesWork(spec, hyperparameters) ? `bins ${hyperparameters.maxBins}` : `alone ${first}`,
  ).flatMap((group) => groupBy(group, (_, index) => String(Math.floor(index / MAX_FITS_PER_TASK))));
  return Array.from({ length: spec.folds.numFolds }, (_, fold) =>
    batches.map((batch) => ({ fold, fits: batch })),
  ).flat();
}

/**
 * Hyperparameters for which a smaller value gives exactly a prefix of the model with a larger one, so that one fit
 * scores them all by staged prediction. Depth is not one for boosting, where a tree depends on the whole one before.
 */
const STAGED: Record<LearnerFamily, ('maxDepth' | 'numTrees' | 'maxIter')[]> = {
  tree: ['maxDepth'],
  forest: ['maxDepth', 'numTrees'],
  boosting: ['maxIter'],
  linear: [],
};

/**
 * Whether a grid point can share binning and trees with others. It cannot if its own fit picks its columns or rounds.
 */
export function sharesWork({ transforms }: SearchSpec, point: Hyperparameters): boolean {
  return !transforms?.keepTop && !point.earlyStoppingRounds;
}

export function prefixOf(modelType: ModelType, point: Hyperparameters): Prefix {
  const { maxDepth, numTrees, maxIter } = completeHyperparameters(modelType, point);
  return { depth: maxDepth, treeCount: FAMILY_OF[modelType] === 'boosting' ? maxIter : numTrees };
}

function groupBy<T>(items: T[], keyOf: (item: T, index: number) => string): T[][] {
  const groups = new Map<string, T[]>();
  items.forEach((item, index) => getOrCreate(groups, keyOf(item, index), () => []).push(item));
  return [...groups.values()];
}
