export const HANDLE_INVALID = ['keep', 'skip', 'error'] as const;
export const SCALINGS = ['auto', 'none', 'standard', 'minmax'] as const;
export const RATE_MODES = ['outOfFold', 'pastOnly'] as const;

export interface Transforms {
  /** A numeric column with at most this many values is categorical. An unseen value counts as the nearest one. */
  maxCategories: number;
  /** What an unseen or missing value in a `category` column does: nothing, leave its row out, or fail. */
  handleInvalid: (typeof HANDLE_INVALID)[number];
  /** `auto` is `standard` for logistic regression and PCA, and otherwise `none`. Indicators stay 0 or 1. */
  scaling: (typeof SCALINGS)[number];
  /** Replaces what comes from numeric and rate columns by this many components, or enough for this variance. */
  pca?: { components: number } | { explainedVariance: number };
  /** Fits again on this many of the most important columns. */
  keepTop?: number;
  /** Which rows give a training row its rate: those of other folds, or those of earlier periods. */
  rateMode: (typeof RATE_MODES)[number];
  /** Rows at the overall rate that are added to each key of a `rate` column. */
  rateSmoothing: number;
}

export const DEFAULT_TRANSFORMS: Transforms = {
  maxCategories: 2,
  handleInvalid: 'keep',
  scaling: 'auto',
  rateMode: 'outOfFold',
  rateSmoothing: 50,
};
