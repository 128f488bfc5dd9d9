import { FAMILY_OF, type Hyperparameters, type ModelType } from '../hyperparameters.js';
import { type LinearModel, predictLinear } from '../linear/linear-model.js';
import type { Link } from '../link.js';
import type { Transforms } from '../transforms/options.js';
import type { FittedPreprocessor } from '../transforms/preprocessor.js';
import { type Ensemble, loadEnsemble, type StoredEnsemble } from '../trees/ensemble.js';
import { predictTrees } from '../trees/predict.js';
import type { Balance } from '../validation/balance.js';

export interface FitSpec {
  modelType: ModelType;
  hyperparameters?: Hyperparameters;
  transforms?: Partial<Transforms>;
  /** Applied to the rows that the learner gets. Target encoding still learns from all training rows. */
  balance?: Balance;
  /** Names of columns that the learner does not get. */
  unusedColumns?: readonly string[];
  seed: number;
}

/** A fitted model as plain JSON. Bundles store it, so its keys must not change. */
export interface FittedModel {
  version: 1;
  modelType: ModelType;
  /** With the defaults filled in. */
  hyperparameters: Hyperparameters;
  link: Link;
  preprocessor: FittedPreprocessor;
  learner: { trees: StoredEnsemble } | { linear: LinearModel };
  /**
   * Each raw column in use, most important first. They sum to 1, unless the model is a constant. For trees this
   * is the gain of their splits; for logistic regression, how far the column moves the raw score.
   */
  importances: { name: string; importance: number }[];
  /** What the learner got, after skipping, balancing and setting rows aside for early stopping. */
  fitted: { rows: number; positives: number };
}

/** The fitted trees or coefficients in memory, without the transforms. Threads can share it. */
export type Estimator = { trees: Ensemble } | { linear: LinearModel };

export const linkOf = (modelType: ModelType): Link =>
  FAMILY_OF[modelType] === 'tree' || FAMILY_OF[modelType] === 'forest' ? 'identity' : 'logit';

export function loadEstimator({ version, learner }: FittedModel): Estimator {
  if (version !== 1) throw new Error(`Model format ${String(version)} needs a newer release.`);
  return 'trees' in learner ? { trees: loadEnsemble(learner.trees) } : learner;
}

/** Raw scores. `inputs` is the preprocessor's output: row-major, of shape [rows, `width`]. */
export function predictInputs(estimator: Estimator, inputs: Float32Array, width: number): Float64Array {
  return 'trees' in estimator
    ? predictTrees(estimator.trees, inputs, width)
    : predictLinear(estimator.linear, inputs);
}
