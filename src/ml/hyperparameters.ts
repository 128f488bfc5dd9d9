import { UnfitDataError } from './dataset.js';

export const MODEL_TYPES = ['decisiontree', 'randomforest', 'gbt', 'xgboost', 'logisticregression'] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

export type LearnerFamily = 'tree' | 'forest' | 'boosting' | 'linear';

/** The family decides how a learner is fitted, how its inputs are encoded, and what its raw score means. */
export const FAMILY_OF: Record<ModelType, LearnerFamily> = {
  decisiontree: 'tree',
  randomforest: 'forest',
  gbt: 'boosting',
  xgboost: 'boosting',
  logisticregression: 'linear',
};

export const MODEL_TYPE_ALIASES = {
  dt: 'decisiontree',
  rf: 'randomforest',
  xgb: 'xgboost',
  lr: 'logisticregression',
} as const satisfies Record<string, ModelType>;

/** Every hyperparameter of every learner. A learner takes those that `DEFAULT_HYPERPARAMETERS` lists for it. */
export interface AllHyperparameters {
  maxDepth: number;
  maxBins: number;
  minInstancesPerNode: number;
  impurity: 'gini' | 'entropy';
  numTrees: number;
  subsamplingRate: number;
  featureSubsetStrategy: 'auto' | 'all' | 'sqrt' | 'log2' | 'onethird';
  maxIter: number;
  stepSize: number;
  colsampleBytree: number;
  alpha: number;
  lambda: number;
  gamma: number;
  earlyStoppingRounds: number;
  regParam: number;
  elasticNetParam: number;
}
export type HyperparameterName = keyof AllHyperparameters;
export type Hyperparameters = Partial<AllHyperparameters>;

/** The allowed values of a hyperparameter, in JSON Schema's terms. */
export type HyperparameterRange = { description: string } & (
  | { type: 'integer' | 'number'; minimum?: number; exclusiveMinimum?: number; maximum: number }
  | { type: 'string'; enum: readonly string[] }
);

const whole = (minimum: number, maximum: number, description: string) =>
  ({ type: 'integer', minimum, maximum, description }) as const;
const upTo = (maximum: number, description: string) =>
  ({ type: 'number', minimum: 0, maximum, description }) as const;
const share = (description: string) =>
  ({ type: 'number', exclusiveMinimum: 0, maximum: 1, description }) as const;

export const HYPERPARAMETER_RANGES: Record<HyperparameterName, HyperparameterRange> = {
  maxDepth: whole(1, 30, 'Most splits between the root and a leaf.'),
  maxBins: whole(2, 256, 'Most ranges that a feature is cut into. Of 256, one is kept for missing values.'),
  minInstancesPerNode: upTo(1e9, 'Least weight of rows in a leaf; for xgboost, least sum of hessians.'),
  impurity: { type: 'string', enum: ['gini', 'entropy'], description: 'What a split reduces.' },
  numTrees: whole(1, 5000, 'Trees in the forest.'),
  subsamplingRate: share('Share of rows drawn for each tree; a forest draws with replacement.'),
  featureSubsetStrategy: {
    type: 'string',
    enum: ['auto', 'all', 'sqrt', 'log2', 'onethird'],
    description: 'How many features each split chooses from. auto is sqrt.',
  },
  maxIter: whole(1, 10_000, 'Boosting rounds, or most steps of the optimiser.'),
  stepSize: share('Learning rate.'),
  colsampleBytree: share('Share of features drawn for each tree.'),
  alpha: upTo(1e6, 'L1 penalty on leaf values.'),
  lambda: upTo(1e6, 'L2 penalty on leaf values.'),
  gamma: upTo(1e6, 'Least gain of a split.'),
  earlyStoppingRounds: whole(
    0,
    10_000,
    'Set the latest tenth of the rows aside, and stop after this many rounds without a gain on them. 0 is off.',
  ),
  regParam: upTo(1e6, 'Strength of the penalty on coefficients.'),
  elasticNetParam: upTo(1, 'Share of the penalty that is L1; the rest is L2.'),
};

const tree = { maxDepth: 5, maxBins: 32, minInstancesPerNode: 1 };
const boosting = { maxIter: 100, stepSize: 0.1, subsamplingRate: 1 };

export const DEFAULT_HYPERPARAMETERS: Record<ModelType, Hyperparameters> = {
  decisiontree: { ...tree, impurity: 'gini' },
  randomforest: {
    ...tree,
    impurity: 'gini',
    numTrees: 100,
    subsamplingRate: 1,
    featureSubsetStrategy: 'auto',
  },
  gbt: { ...tree, ...boosting },
  xgboost: {
    ...tree,
    ...boosting,
    maxDepth: 6,
    maxBins: 255,
    colsampleBytree: 1,
    alpha: 0,
    lambda: 1,
    gamma: 0,
    earlyStoppingRounds: 0,
  },
  logisticregression: { maxIter: 100, regParam: 0, elasticNetParam: 0 },
};

/** Why this learner cannot take the value, as words to follow the name; undefined if it can. */
export function hyperparameterProblem(
  modelType: ModelType,
  name: string,
  value: unknown,
): string | undefined {
  const known = Object.keys(DEFAULT_HYPERPARAMETERS[modelType]);
  if (!known.includes(name))
    return `is not a hyperparameter of ${modelType}, which takes ${known.join(', ')}`;
  const range = HYPERPARAMETER_RANGES[name as HyperparameterName];
  if (range.type === 'string') {
    return range.enum.some((choice) => choice === value)
      ? undefined
      : `must be one of ${range.enum.join(', ')}`;
  }
  const { type, minimum = -Infinity, exclusiveMinimum = -Infinity, maximum } = range;
  const isInRange =
    typeof value === 'number' && value >= minimum && value > exclusiveMinimum && value <= maximum;
  if (isInRange && (type === 'number' || Number.isInteger(value))) return undefined;
  const lowest = range.minimum === undefined ? `above ${exclusiveMinimum} and up` : `from ${minimum}`;
  return `must be a ${type === 'integer' ? 'whole number' : 'number'} ${lowest} to ${maximum}`;
}

/** The learner's defaults under the given values, which are checked. */
export function withDefaults(modelType: ModelType, given: Hyperparameters = {}): Hyperparameters {
  const entries = Object.entries<unknown>(given).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    const problem = hyperparameterProblem(modelType, name, value);
    if (problem) throw new UnfitDataError(`${name} ${problem}.`);
  }
  return { ...DEFAULT_HYPERPARAMETERS[modelType], ...Object.fromEntries(entries) };
}

/** Like `withDefaults`, but with every hyperparameter. Those that the learner does not take get neutral values. */
export function completeHyperparameters(modelType: ModelType, given?: Hyperparameters): AllHyperparameters {
  const { randomforest, xgboost, logisticregression } = DEFAULT_HYPERPARAMETERS;
  const neutral = { ...randomforest, ...xgboost, ...logisticregression, numTrees: 1, lambda: 0 };
  return { ...neutral, ...withDefaults(modelType, given) } as AllHyperparameters;
}
