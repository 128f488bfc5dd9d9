import type { Dataset, Rows } from '../dataset.js';
import { withDefaults } from '../hyperparameters.js';
import type { OnProgress } from '../progress.js';
import { type RunOptions, Team } from '../threads/team.js';
import type { Preprocessor } from '../transforms/preprocessor.js';
import { storeEnsemble } from '../trees/ensemble.js';
import { fitEstimators } from './learner.js';
import { type Estimator, type FitSpec, type FittedModel, linkOf } from './model.js';
import { prepare } from './prepare.js';

/** Fits the transforms and the learner on `trainRows`. No other row is read. */
export async function fitModel(
  dataset: Dataset,
  trainRows: Rows,
  spec: FitSpec,
  options: RunOptions = {},
): Promise<FittedModel> {
  const { modelType } = spec;
  const hyperparameters = withDefaults(modelType, spec.hyperparameters);
  const { onProgress = () => {} } = options;
  const { preprocessor, estimator, importances, labels } = await Team.run(
    trainRows.length * dataset.columns.length,
    options,
    (team) => fitOnTeam(team, dataset, trainRows, spec, onProgress),
  );
  onProgress(1);
  return {
    version: 1,
    modelType,
    hyperparameters,
    link: linkOf(modelType),
    preprocessor: preprocessor.fitted,
    learner: 'trees' in estimator ? { trees: storeEnsemble(estimator.trees) } : estimator,
    importances: importances.map(({ column, importance }) => ({
      name: dataset.columns[column]!.name,
      importance,
    })),
    fitted: { rows: labels.length, positives: labels.reduce((sum, label) => sum + label, 0) },
  };
}

/** Fits once, or under `keepTop` twice: the second time on the columns that mattered most in the first. */
export async function fitOnTeam(
  team: Team,
  dataset: Dataset,
  rows: Rows,
  spec: FitSpec,
  onProgress: OnProgress,
) {
  const fitColumns = async (columns: number[] | undefined, report: OnProgress) => {
    const prepared = await prepare(team, dataset, rows, spec, columns);
    const results = await fitEstimators(team, prepared, spec, [spec.hyperparameters], report);
    const { estimator, inputImportances } = results[0]!;
    const { preprocessor, matrix } = prepared;
    return {
      preprocessor,
      estimator,
      importances: rankColumns(preprocessor, estimator, inputImportances),
      labels: matrix.labels,
    };
  };
  const keepTop = spec.transforms?.keepTop;
  if (!keepTop) return fitColumns(undefined, onProgress);

  const first = await fitColumns(undefined, (fraction) => onProgress(fraction / 2));
  if (first.importances.length <= keepTop) return first;
  const kept = first.importances.slice(0, keepTop).map(({ column }) => column);
  return fitColumns(
    kept.sort((a, b) => a - b),
    (fraction) => onProgress((1 + fraction) / 2),
  );
}

/** Sums the importances of model inputs by raw column, and scales them to sum to 1. Most important first. */
function rankColumns(preprocessor: Preprocessor, estimator: Estimator, inputImportances: number[]) {
  const sums = new Map<number, number>();
  preprocessor.inputs().forEach(({ sources }, input) => {
    for (const { column, share } of sources)
      sums.set(column, (sums.get(column) ?? 0) + share * inputImportances[input]!);
  });
  const sizes = [...sums].map(([column, sum]) => ({
    column,
    size: 'linear' in estimator ? Math.sqrt(sum) : sum,
  }));
  const total = sizes.reduce((sum, { size }) => sum + size, 0) || 1;
  return sizes
    .map(({ column, size }) => ({ column, importance: size / total }))
    .sort((a, b) => b.importance - a.importance || a.column - b.column);
}
