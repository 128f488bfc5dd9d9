import { UnfitDataError } from '../dataset.js';
import {
  completeHyperparameters,
  type Hyperparameters,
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

/** One fit, and the grid points (by their place in `searchPoints`) that are read off it. */
export interface SearchFit {
  hyperparameters: Hyperparameters;
  points: number[];
}

/** Plain JSON. Tasks may run in any order, on any machine that has the same dataset and rows. */
export interface SearchTask {
  fold: number;
  fits: SearchFit[];
}

/** More would save little binning, and leave a large grid in too few pieces to spread. */
const MAX_FITS_PER_TASK = 6;

/** Each with the defaults filled in. */
export function searchPoints({ modelType, grid }: SearchSpec): Hyperparameters[] {
  return expandGrid(grid).map((point) => withDefaults(modelType, point));
}

export function planSearch(spec: SearchSpec): SearchTask[] {
  const points = searchPoints(spec);
  if (points.length === 0) throw new UnfitDataError('The grid is empty: one of its lists has no value.');
  const nestedOf = (point: Hyperparameters) => (sharesWork(spec, point) ? NESTED[spec.modelType] : []);

  const families = groupBy([...points.keys()], (index) => {
    const nested: string[] = nestedOf(points[index]!);
    return JSON.stringify(Object.entries(points[index]!).filter(([name]) => !nested.includes(name)));
  });
  const fits = families.map((members): SearchFit => {
    const hyperparameters = { ...points[members[0]!] };
    for (const name of nestedOf(hyperparameters)) {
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
 * Where a smaller value gives exactly a prefix of the model with a larger one. Depth is not among these for
 * boosting, in which each tree depends on all of the one before.
 */
const NESTED: Record<ModelType, ('maxDepth' | 'numTrees' | 'maxIter')[]> = {
  decisiontree: ['maxDepth'],
  randomforest: ['maxDepth', 'numTrees'],
  gbt: ['maxIter'],
  xgboost: ['maxIter'],
  logisticregression: [],
};

/** Not when the columns or the rounds that are kept depend on the fit itself. */
export function sharesWork({ transforms }: SearchSpec, point: Hyperparameters): boolean {
  return !transforms?.keepTop && !point.earlyStoppingRounds;
}

export function prefixOf(modelType: ModelType, point: Hyperparameters): Prefix {
  const { maxDepth, numTrees, maxIter } = completeHyperparameters(modelType, point);
  return { depth: maxDepth, treeCount: NESTED[modelType].includes('maxIter') ? maxIter : numTrees };
}

function groupBy<T>(items: T[], keyOf: (item: T, index: number) => string): T[][] {
  const groups = new Map<string, T[]>();
  items.forEach((item, index) => {
    const key = keyOf(item, index);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  });
  return [...groups.values()];
}
