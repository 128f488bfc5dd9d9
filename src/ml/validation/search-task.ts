import { toBase64 } from '../base64.js';
import { type Dataset, labelsOf, type Rows, UnfitDataError } from '../dataset.js';
import type { Metrics } from '../metrics/metrics.js';
import { fitOnTeam } from '../model/fit.js';
import { withLearner } from '../model/learner.js';
import { type Learned, linkOf } from '../model/model.js';
import { prepare } from '../model/prepare.js';
import { scoreOnTeam } from '../model/score.js';
import { deriveSeed } from '../random.js';
import { type RunOptions, Team } from '../threads/team.js';
import type { Preprocessor } from '../transforms/preprocessor.js';
import { undersample } from './balance.js';
import { prefixOf, searchPoints, type SearchSpec, type SearchTask, sharesWork } from './search-plan.js';
import { foldOf } from './splits.js';

/** Plenty to calibrate on, and small enough for a queue. Metrics come from all validation rows. */
const MAX_KEPT_SCORES = 100_000;

/** Plain JSON. */
export interface SearchTaskResult {
  fold: number;
  /** The validation rows whose scores are kept, as base64 of int32. */
  rows: string;
  /** `rawScores` is base64 of float32. */
  points: { point: number; metrics: Metrics; rawScores: string }[];
}

/** `rows` is the whole development set, before any balancing. */
export function runSearchTask(
  dataset: Dataset,
  rows: Rows,
  spec: SearchSpec,
  task: SearchTask,
  options: RunOptions = {},
): Promise<SearchTaskResult> {
  return Team.run(rows.length * dataset.columns.length, options, (team) =>
    runTaskOnTeam(team, dataset, rows, spec, task, options.onProgress ?? (() => {})),
  );
}

export async function runTaskOnTeam(
  team: Team,
  dataset: Dataset,
  rows: Rows,
  spec: SearchSpec,
  { fold, fits }: SearchTask,
  onProgress: (fraction: number) => void,
): Promise<SearchTaskResult> {
  const { modelType, metric, balance, seed, decisionThreshold: threshold = 0.5 } = spec;
  const { train, test } = foldOf(dataset, rows, { ...spec.folds, seed }, fold);
  const fitSpec = { ...spec, hyperparameters: fits[0]!.hyperparameters };
  const gridPoints = searchPoints(spec);
  const result: SearchTaskResult = { fold, rows: '', points: [] };

  const assess = async (preprocessor: Preprocessor, learned: Learned, points: number[]) => {
    let validation = preprocessor.usableRows(dataset, test);
    if (spec.balanceValidation)
      validation = undersample(dataset.labels, validation, deriveSeed(seed, fold), balance?.positiveShare);
    if (validation.length === 0) throw new UnfitDataError(`Fold ${fold + 1} has no row to validate on.`);
    const prefixes =
      points.length > 1 ? points.map((point) => prefixOf(modelType, gridPoints[point]!)) : undefined;
    const scores = await scoreOnTeam(team, {
      dataset,
      rows: validation,
      preprocessor: preprocessor.fitted,
      learned,
      prefixes,
    });
    const outcome = { labels: labelsOf(dataset, validation), scores };
    const metrics = await team.map(
      'evaluateScores',
      outcome,
      { link: linkOf(modelType), metric, threshold },
      points.length,
    );
    result.rows = toBase64(thin(validation, Int32Array));
    points.forEach((point, i) =>
      result.points.push({
        point,
        metrics: metrics[i]!,
        rawScores: toBase64(thin(scores[i]!, Float32Array)),
      }),
    );
  };

  if (sharesWork(spec, fitSpec.hyperparameters)) {
    const prepared = await prepare(team, dataset, train, fitSpec);
    await withLearner(team, prepared, fitSpec, async (learn) => {
      for (const [index, { hyperparameters, points }] of fits.entries()) {
        const { learned } = await learn(hyperparameters, (fraction) =>
          onProgress((index + fraction) / fits.length),
        );
        await assess(prepared.preprocessor, learned, points);
      }
    });
  } else {
    const { preprocessor, learned } = await fitOnTeam(team, dataset, train, fitSpec, onProgress);
    await assess(preprocessor, learned, fits[0]!.points);
  }
  onProgress(1);
  return result;
}

/** An even sample, where there are too many. */
function thin<T extends Int32Array | Float32Array>(
  values: ArrayLike<number>,
  Type: new (length: number) => T,
): T {
  const kept = new Type(Math.min(values.length, MAX_KEPT_SCORES));
  for (let i = 0; i < kept.length; i++) kept[i] = values[Math.floor((i * values.length) / kept.length)]!;
  return kept;
}
