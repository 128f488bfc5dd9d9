import type { Dataset, Rows } from '../dataset.js';
import { withDefaults } from '../hyperparameters.js';
import { type RunOptions, Team } from '../threads/team.js';
import type { Preprocessor } from '../transforms/preprocessor.js';
import { storeEnsemble } from '../trees/ensemble.js';
import { learnEach, type Learnt } from './learner.js';
import { type FitSpec, type FittedModel, type Learned, linkOf } from './model.js';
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
  const { preprocessor, learned, importances, labels } = await Team.run(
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
    learner: 'trees' in learned ? { trees: storeEnsemble(learned.trees) } : learned,
    importances: importances.map(({ column, importance }) => ({
      name: dataset.columns[column]!.name,
      importance,
    })),
    fitted: { rows: labels.length, positives: labels.reduce((sum, label) => sum + label, 0) },
  };
}

export async function fitOnTeam(
  team: Team,
  dataset: Dataset,
  rows: Rows,
  spec: FitSpec,
  onProgress: (fraction: number) => void,
) {
  const fitColumns = async (columns: number[] | undefined, report: typeof onProgress) => {
    const prepared = await prepare(team, dataset, rows, spec, columns);
    const learnt: Learnt[] = [];
    for await (const one of learnEach(team, prepared, spec, [spec.hyperparameters], report)) learnt.push(one);
    const { learned, strengths } = learnt[0]!;
    const { preprocessor, matrix } = prepared;
    return {
      preprocessor,
      learned,
      importances: rankColumns(preprocessor, learned, strengths),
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

function rankColumns(preprocessor: Preprocessor, learned: Learned, strengths: number[]) {
  const sums = new Map<number, number>();
  preprocessor.inputs().forEach(({ sources }, input) => {
    for (const { column, share } of sources)
      sums.set(column, (sums.get(column) ?? 0) + share * strengths[input]!);
  });
  const sizes = [...sums].map(([column, sum]) => ({
    column,
    size: 'linear' in learned ? Math.sqrt(sum) : sum,
  }));
  const total = sizes.reduce((sum, { size }) => sum + size, 0) || 1;
  return sizes
    .map(({ column, size }) => ({ column, importance: size / total }))
    .sort((a, b) => b.importance - a.importance || a.column - b.column);
}
