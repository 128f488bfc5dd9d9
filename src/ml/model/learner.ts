import { completeHyperparameters, type Hyperparameters } from '../hyperparameters.js';
import { fitLogisticRegression } from '../linear/logistic-regression.js';
import type { Team } from '../threads/team.js';
import { TreeLearner } from '../trees/tree-learner.js';
import type { FitSpec, Learned } from './model.js';
import type { Prepared } from './prepare.js';

export interface Learnt {
  learned: Learned;
  /** One number for each input: its gain, or the variance that it gives the raw score. */
  strengths: number[];
}

/** Fits the prepared rows with each of `fits`, which share one binning. `onProgress` is of all of them. */
export async function* learnEach(
  team: Team,
  { matrix, validation }: Prepared,
  { modelType, seed }: FitSpec,
  fits: (Hyperparameters | undefined)[],
  onProgress: (fraction: number) => void,
): AsyncGenerator<Learnt> {
  const complete = fits.map((given) => completeHyperparameters(modelType, given));
  if (modelType === 'logisticregression') {
    for (const [index, hyperparameters] of complete.entries()) {
      const report = (fraction: number) => onProgress((index + fraction) / fits.length);
      const { model, variances } = await fitLogisticRegression(team, matrix, hyperparameters, report);
      yield { learned: { linear: model }, strengths: variances };
    }
    return;
  }
  const learner = await TreeLearner.create(team, matrix, modelType, complete);
  for await (const { ensemble, gains } of learner.fitEach({ seed, validation, onProgress }))
    yield { learned: { trees: ensemble }, strengths: gains };
  // Not after a failure, when a thread may still be writing to the memory.
  learner.release();
}
