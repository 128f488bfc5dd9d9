import type { Dataset, Rows } from '../dataset.js';
import { fitOnTeam } from '../model/fit.js';
import { fitEstimators } from '../model/learner.js';
import type { Estimator } from '../model/model.js';
import { prepare } from '../model/prepare.js';
import { scoreOnTeam } from '../model/score.js';
import { type RunOptions, Team } from '../threads/team.js';
import type { Preprocessor } from '../transforms/preprocessor.js';
import { prefixOf, searchPoints, type SearchSpec, type SearchTask, sharesWork } from './search-plan.js';
import type { Split } from './splits.js';

export interface SearchTaskScores {
  /** The test rows that `handleInvalid` lets through. */
  rows: Rows;
  /** For each grid point of the task, exactly what `fitModel` and `scoreRows` would give. */
  points: { point: number; rawScores: Float64Array }[];
}

/** Makes the task's fits on the training rows of its fold, and scores the test rows. */
export function scoreSearchTask(
  dataset: Dataset,
  { train, test }: Split,
  spec: SearchSpec,
  { fits }: SearchTask,
  options: RunOptions = {},
): Promise<SearchTaskScores> {
  const { onProgress = () => {} } = options;
  const fitSpec = { ...spec, hyperparameters: fits[0]!.hyperparameters };
  const gridPoints = searchPoints(spec);

  return Team.run(train.length * dataset.columns.length, options, async (team) => {
    const result: SearchTaskScores = { rows: test, points: [] };
    const score = async (preprocessor: Preprocessor, estimator: Estimator, points: number[]) => {
      const rows = (result.rows = preprocessor.usableRows(dataset, test));
      const prefixes =
        points.length > 1 ? points.map((point) => prefixOf(spec.modelType, gridPoints[point]!)) : undefined;
      const scores = await scoreOnTeam(team, {
        dataset,
        rows,
        preprocessor: preprocessor.fitted,
        estimator,
        prefixes,
      });
      result.points.push(...points.map((point, index) => ({ point, rawScores: scores[index]! })));
    };

    if (sharesWork(spec, fitSpec.hyperparameters)) {
      const prepared = await prepare(team, dataset, train, fitSpec);
      const settings = fits.map(({ hyperparameters }) => hyperparameters);
      const results = await fitEstimators(team, prepared, fitSpec, settings, onProgress);
      for (const [index, { estimator }] of results.entries())
        await score(prepared.preprocessor, estimator, fits[index]!.points);
    } else {
      const { preprocessor, estimator } = await fitOnTeam(team, dataset, train, fitSpec, onProgress);
      await score(preprocessor, estimator, fits[0]!.points);
    }
    onProgress(1);
    return result;
  });
}
