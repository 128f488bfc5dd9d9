import { fromBase64 } from '../base64.js';
import { type Dataset, type Rows, UnfitDataError } from '../dataset.js';
import type { Hyperparameters } from '../hyperparameters.js';
import { type EvaluationMetric, type Metrics, metricValue } from '../metrics/metrics.js';
import { type RunOptions, Team } from '../threads/team.js';
import { planSearch, searchPoints, type SearchSpec } from './search-plan.js';
import { runTaskOnTeam, type SearchTaskResult } from './search-task.js';

export interface FoldSummary {
  mean: number;
  /** Of the sample; 0 for a single fold. */
  standardDeviation: number;
}

/** The summary is of the search's metric. */
export interface PointResult extends FoldSummary {
  hyperparameters: Hyperparameters;
  folds: Metrics[];
}

export interface SearchResult {
  points: PointResult[];
  /** The first of the best, and one of `points`. */
  winner: PointResult;
  /** The winner's raw scores of rows that it was not fitted on: up to 100,000 of each fold. */
  outOfFold: { rows: Rows; rawScores: Float32Array };
}

/** Over the folds in which the metric is defined; undefined if there is none. */
export function summariseFolds(folds: Metrics[], metric: EvaluationMetric): FoldSummary | undefined {
  const values = folds.flatMap((metrics) => metricValue(metrics, metric) ?? []);
  if (values.length === 0) return undefined;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const squares = values.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, standardDeviation: Math.sqrt(squares / Math.max(1, values.length - 1)) };
}

/** Takes the results of all tasks of `planSearch`, in any order. One that came twice counts once. */
export function combineSearch(spec: SearchSpec, results: SearchTaskResult[]): SearchResult {
  const { metric, folds } = spec;
  const byPointAndFold = new Map(
    results.flatMap(({ fold, rows, points }) =>
      points.map((one) => [`${one.point} ${fold}`, { rows, ...one }] as const),
    ),
  );
  const foldsOf = (point: number) =>
    Array.from({ length: folds.numFolds }, (_, fold) => {
      const found = byPointAndFold.get(`${point} ${fold}`);
      if (!found) throw new Error(`The search lacks fold ${fold + 1} of grid point ${point + 1}.`);
      return found;
    });

  const points = searchPoints(spec).map((hyperparameters, point) => {
    const metrics = foldsOf(point).map((result) => result.metrics);
    const summary = summariseFolds(metrics, metric);
    if (!summary)
      throw new UnfitDataError(`No fold has both classes among its validation rows, which ${metric} needs.`);
    return { hyperparameters, folds: metrics, ...summary };
  });
  const sign = metric === 'logLoss' ? -1 : 1;
  const winner = points.reduce((best, point) => (sign * point.mean > sign * best.mean ? point : best));
  const joined = (field: 'rows' | 'rawScores') =>
    new Uint8Array(
      Buffer.concat(foldsOf(points.indexOf(winner)).map((one) => new Uint8Array(fromBase64(one[field])))),
    ).buffer;
  return {
    points,
    winner,
    outOfFold: { rows: new Int32Array(joined('rows')), rawScores: new Float32Array(joined('rawScores')) },
  };
}

/** Plans, runs and combines a search on this machine. */
export async function runSearch(
  dataset: Dataset,
  rows: Rows,
  spec: SearchSpec,
  options: RunOptions = {},
): Promise<SearchResult> {
  const tasks = planSearch(spec);
  const results: SearchTaskResult[] = [];
  await Team.run(rows.length * dataset.columns.length, options, async (team) => {
    for (const [index, task] of tasks.entries()) {
      const onProgress = (fraction: number) => options.onProgress?.((index + fraction) / tasks.length);
      results.push(await runTaskOnTeam(team, dataset, rows, spec, task, onProgress));
    }
  });
  return combineSearch(spec, results);
}
