import {
  type Dataset,
  type FitSpec,
  type Rows,
  type RunOptions,
  type SearchSpec,
  type SearchTask,
  type Split,
} from '../../ml/index.js';
import { fitOnTeam } from '../../ml/model/fit.js';
import { withLearner } from '../../ml/model/learner.js';
import type { Learned } from '../../ml/model/model.js';
import { prepare } from '../../ml/model/prepare.js';
import { scoreOnTeam } from '../../ml/model/score.js';
import { Team } from '../../ml/threads/team.js';
import type { Preprocessor } from '../../ml/transforms/preprocessor.js';
import { prefixOf, searchPoints, sharesWork } from '../../ml/validation/search-plan.js';

/** Raw scores of the test rows, for each grid point of the task. */
export function scoreSearchTask(
  dataset: Dataset,
  { train, test }: Split,
  spec: SearchSpec,
  { fits }: SearchTask,
  options: RunOptions,
) {
  const { onProgress = () => undefined } = options;
  return Team.run(train.length * dataset.columns.length, options, async (team) => {
    const fitSpec = { ...spec, hyperparameters: fits[0]!.hyperparameters };
    const grid = searchPoints(spec);
    const result = { rows: test, points: [] as { point: number; rawScores: Float64Array }[] };
    const score = async (preprocessor: Preprocessor, learned: Learned, points: number[]) => {
      result.rows = preprocessor.usableRows(dataset, test);
      const prefixes =
        points.length > 1 ? points.map((point) => prefixOf(spec.modelType, grid[point]!)) : undefined;
      const scores = await scoreOnTeam(team, {
        dataset,
        rows: result.rows,
        preprocessor: preprocessor.fitted,
        learned,
        prefixes,
      });
      result.points.push(...points.map((point, index) => ({ point, rawScores: scores[index]! })));
    };
    if (!sharesWork(spec, fitSpec.hyperparameters)) {
      const { preprocessor, learned } = await fitOnTeam(team, dataset, train, fitSpec, onProgress);
      await score(preprocessor, learned, fits[0]!.points);
      return result;
    }
    const prepared = await prepare(team, dataset, train, fitSpec);
    await withLearner(team, prepared, fitSpec, async (learn) => {
      for (const [index, { hyperparameters, points }] of fits.entries()) {
        const { learned } = await learn(hyperparameters, (fraction) =>
          onProgress((index + fraction) / fits.length),
        );
        await score(prepared.preprocessor, learned, points);
      }
    });
    return result;
  });
}

/** One array for each input, as the learner gets it. */
export async function trainingInputs(dataset: Dataset, rows: Rows, spec: FitSpec) {
  const { preprocessor, matrix } = await Team.run(rows.length * dataset.columns.length, {}, (team) =>
    prepare(team, dataset, rows, spec),
  );
  const inputs = matrix.columns.flatMap((column) => {
    if ('positions' in column)
      return Array.from({ length: column.width }, (_, level) =>
        Float32Array.from(column.positions, (position) => Number(position === level)),
      );
    return column.rows ? Float32Array.from(column.rows, (row) => column.values[row]!) : column.values;
  });
  return { preprocessor, inputs };
}
