import { completeHyperparameters, type Hyperparameters } from '../hyperparameters.js';
import { fitLogisticRegression } from '../linear/logistic-regression.js';
import type { Team } from '../threads/team.js';
import { TreeLearner } from '../trees/tree-learner.js';
import type { FitSpec, Learned } from './model.js';
import type { Prepared } from './prepare.js';

/** `strengths` has one number for each input: its gain, or the variance that it gives the raw score. */
export type Learn = (
  hyperparameters: Hyperparameters | undefined,
  onProgress: (fraction: number) => void,
) => Promise<{ learned: Learned; strengths: number[] }>;

/** Lends a function that fits the prepared rows. All its fits share one binning, by the `maxBins` of `spec`. */
export async function withLearner<T>(
  team: Team,
  { matrix, validation }: Prepared,
  spec: FitSpec,
  use: (learn: Learn) => Promise<T>,
): Promise<T> {
  const { modelType, seed } = spec;
  const complete = (given?: Hyperparameters) => completeHyperparameters(modelType, given);
  if (modelType === 'logisticregression') {
    return use(async (given, onProgress) => {
      const { model, variances } = await fitLogisticRegression(team, matrix, complete(given), onProgress);
      return { learned: { linear: model }, strengths: variances };
    });
  }
  const learner = await TreeLearner.create(team, matrix, modelType, complete(spec.hyperparameters).maxBins);
  const result = await use(async (given, onProgress) => {
    const { ensemble, gains } = await learner.fit({
      hyperparameters: complete(given),
      seed,
      validation,
      onProgress,
    });
    return { learned: { trees: ensemble }, strengths: gains };
  });
  // Not after a failure, when a thread may still be writing to the memory.
  learner.release();
  return result;
}
