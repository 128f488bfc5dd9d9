import { VERSION } from '../../platform/package.js';
import { flatten } from '../experiments/flatten.js';
import type { Run } from '../runs/run.entity.js';
import type { Batch, Pair } from './client.js';

const LONGEST_KEY = 250;
/** The limit of older servers. */
const LONGEST_VALUE = 500;
const LOGGED_IMPORTANCES = 50;

const keyOf = (text: string) => text.replace(/[^\w.\- ]/g, '_').slice(0, LONGEST_KEY);

function pairs(values: object): Pair[] {
  return [...flatten(values)]
    .filter(([, value]) => value != null && value !== '')
    .map(([key, value]) => ({
      key: keyOf(key),
      value: (typeof value === 'string' ? value : JSON.stringify(value))
        .slice(0, LONGEST_VALUE)
        .toWellFormed(),
    }));
}

/** A finished run in MLflow's terms. It is the same each time, so that a second try changes nothing. */
export function batchOf(run: Run): Batch {
  const { result, definition } = run;
  const { description, ...settings } = definition;
  const timestamp = run.finishedAt!.getTime();
  const metrics = (values: object, step = 0) =>
    [...flatten(values)].flatMap(([key, value]) =>
      typeof value === 'number' ? [{ key: keyOf(key), value, timestamp, step }] : [],
    );
  const search = result?.crossValidation;
  const importances = result?.importances.slice(0, LOGGED_IMPORTANCES) ?? [];
  return {
    params: pairs({ ...settings, best: result?.hyperparameters }),
    tags: pairs({
      mlflow: { note: { content: description }, source: { name: 'flightcast' } },
      flightcast: { version: VERSION, run: run.id, trigger: run.trigger, error: run.error },
      model: run.modelVersion && { name: run.experiment, version: run.modelVersion },
      dataset: result?.data,
    }),
    metrics: [
      ...metrics({
        holdout: run.holdout,
        baseline: result?.baseline,
        decisionThreshold: result?.decisionThreshold,
        cv: search && { mean: search.best.mean, std: search.best.standardDeviation },
        importance: Object.fromEntries(importances.map(({ feature, importance }) => [feature, importance])),
        seconds: Object.fromEntries(run.timings.map(({ step, seconds }) => [step, seconds])),
      }),
      ...(search?.best.folds.flatMap((fold, index) => metrics({ cv: { fold } }, index + 1)) ?? []),
      ...(search?.grid.flatMap(({ score }, index) =>
        metrics({ grid: { [search.metric]: score } }, index + 1),
      ) ?? []),
    ],
  };
}
