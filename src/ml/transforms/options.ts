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
  /** Replaces the numeric and `rate` columns by this many principal components, or by enough for this variance. */
  pca?: { components: number } | { explainedVariance: number };
  /** Fits again on this many of the most important columns. */
  keepTop?: number;
  /** Which rows a training row's target encoding is learnt from: those of other folds, or of earlier periods. */
  rateMode: (typeof RATE_MODES)[number];
  /** The smoothing of target encoding: this many rows at the overall rate are added to each category. */
  rateSmoothing: number;
}

export const DEFAULT_TRANSFORMS: Transforms = {
  maxCategories: 2,
  handleInvalid: 'keep',
  scaling: 'auto',
  rateMode: 'outOfFold',
  rateSmoothing: 50,
};
