import { completeHyperparameters, FAMILY_OF, type Hyperparameters } from '../hyperparameters.js';
import { fitLogisticRegression } from '../linear/logistic-regression.js';
import { fitInTurn, type OnProgress } from '../progress.js';
import type { Team } from '../threads/team.js';
import { TreeLearner } from '../trees/tree-learner.js';
import type { Estimator, FitSpec } from './model.js';
import type { Prepared } from './prepare.js';

export interface LearnerResult {
  estimator: Estimator;
  /** For each model input: the total gain of its splits, or the variance that its term gives the raw score. */
  inputImportances: number[];
}

/** One result for each set of hyperparameters. The sets must have the same `maxBins`, since rows are binned once. */
export async function fitEstimators(
  team: Team,
  { matrix, validation }: Prepared,
  { modelType, seed }: FitSpec,
  fits: (Hyperparameters | undefined)[],
  onProgress: OnProgress,
): Promise<LearnerResult[]> {
  const complete = fits.map((given) => completeHyperparameters(modelType, given));
  if (FAMILY_OF[modelType] === 'linear') {
    return fitInTurn(complete, onProgress, async (hyperparameters, report) => {
      const { model, variances } = await fitLogisticRegression(team, matrix, hyperparameters, report);
      return { estimator: { linear: model }, inputImportances: variances };
    });
  }
  const learner = await TreeLearner.create(team, matrix, modelType, complete);
  const fitted = await learner.fitAll({ seed, validation, onProgress });
  // This is not in a `finally`: after a failure, a thread may still be writing to the memory.
  learner.release();
  return fitted.map(({ ensemble, gains }) => ({ estimator: { trees: ensemble }, inputImportances: gains }));
}
