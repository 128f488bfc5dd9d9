import type { Hyperparameters } from '../../ml/index.js';
import type { RunResult, Scores, ScoreSummary } from '../runs/result.dto.js';
import type { Run } from '../runs/run.entity.js';

/** What the files of a run that has succeeded are made from. */
export interface Report extends Pick<Run, 'id' | 'definition' | 'rowCounts' | 'timings' | 'notes'> {
  modelVersion: number;
  holdout: Scores;
  result: RunResult;
}

export const METRIC_NAMES: Record<keyof ScoreSummary, string> = {
  aucRoc: 'ROC area',
  aucPr: 'PR area',
  accuracy: 'Accuracy',
  precision: 'Precision',
  recall: 'Recall',
  f1: 'F1',
  recallDelayed: 'Recall of delayed',
  recallOnTime: 'Recall of on time',
  brier: 'Brier score',
  logLoss: 'Log loss',
  calibrationError: 'Calibration error',
};
export const METRICS = Object.keys(METRIC_NAMES) as (keyof ScoreSummary)[];

export const INPUT_NAMES = { all: 'All inputs', weather: 'Weather only', schedule: 'Schedule only' };

export const figure = (value: number | null | undefined, digits = 4) => value?.toFixed(digits) ?? '–';

export function describeHyperparameters(values: Hyperparameters): string {
  return Object.entries(values)
    .map(([name, value]) => `${name} ${value}`)
    .join(', ');
}
