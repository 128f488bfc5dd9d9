import type { CsvValue } from '../../platform/csv.js';
import type { CrossValidation, Scores } from '../runs/result.dto.js';
import {
  describeHyperparameters,
  figure,
  INPUT_NAMES,
  METRIC_NAMES,
  METRICS,
  type Report,
} from './report.js';

/** A table for people to read. The page, the summary and the terminal show the same ones. */
export interface ReportTable {
  title: string;
  head: string[];
  rows: CsvValue[][];
}

const SLICE_HEAD = ['Flights', 'Delayed', 'ROC area', 'PR area', 'Brier score', 'Calibration error'];

function sliceCells({ rows, positives, aucRoc, aucPr, brier, calibrationError }: Scores): CsvValue[] {
  const figures = [aucRoc, aucPr, brier, calibrationError].map((value) => figure(value, 3));
  return [rows, `${figure((100 * positives) / rows, 1)}%`, ...figures];
}

export function holdoutTable({ holdout, result }: Pick<Report, 'holdout' | 'result'>): ReportTable {
  const best = result.crossValidation?.best;
  return {
    title: `Hold-out: ${holdout.rows} flights, ${holdout.positives} delayed`,
    head: ['Metric', 'Model', 'Base rate', ...(best ? ['Validation'] : [])],
    rows: METRICS.filter((metric) => metric !== 'recall').map((metric) => [
      METRIC_NAMES[metric],
      figure(holdout[metric]),
      figure(result.baseline[metric]),
      ...(best ? [`${figure(best.mean[metric])} ± ${figure(best.standardDeviation[metric])}`] : []),
    ]),
  };
}

export function leadTable({ result }: Pick<Report, 'result'>): ReportTable {
  return {
    title: 'By lead time and inputs',
    head: ['Hours ahead', 'Inputs', ...SLICE_HEAD],
    rows: result.slices.byLead.map((slice) => [
      slice.leadMinutes / 60,
      INPUT_NAMES[slice.inputs],
      ...sliceCells(slice),
    ]),
  };
}

function gridTable({ grid, best, metric, numFolds }: CrossValidation): ReportTable {
  const names = Object.keys(best.hyperparameters) as (keyof typeof best.hyperparameters)[];
  const varied = names.filter(
    (name) => new Set(grid.map(({ hyperparameters }) => hyperparameters[name])).size > 1,
  );
  const key = metric === 'auc' ? 'aucRoc' : metric;
  const bestValues = describeHyperparameters(best.hyperparameters);
  return {
    title: `Validation by ${METRIC_NAMES[key]}, ${numFolds === 1 ? 'one split' : `${numFolds} folds`}`,
    head: [...varied, 'Mean', 'Deviation', ...best.folds.map((_, fold) => `Fold ${fold + 1}`), ''],
    rows: grid.map(({ hyperparameters, mean, standardDeviation, folds }) => [
      ...varied.map((name) => hyperparameters[name]),
      ...[mean, standardDeviation, ...folds].map((scores) => figure(scores[key])),
      describeHyperparameters(hyperparameters) === bestValues ? 'chosen' : '',
    ]),
  };
}

export function factsOf({ definition, result, modelVersion }: Report): [string, string][] {
  const { label, features, train, model } = definition;
  const { development, holdout, groups } = result.data;
  const scoredAt =
    features.timing === 'live' ? `${train.evaluationLeadMinutes} minutes before departure` : 'in hindsight';
  return [
    ['Model', `${definition.name}, version ${modelVersion}`],
    ['Label', `${label.rule}, ${label.thresholdMinutes} minutes or more`],
    ['Learner', `${model.modelType}: ${describeHyperparameters(result.hyperparameters)}`],
    ['Features', `${result.data.features} from ${groups.join(', ')}`],
    ['Development', `${development.rows} flights from ${development.from} to ${development.to}`],
    [
      'Hold-out',
      `${holdout.rows} flights from ${holdout.from} to ${holdout.to}, ${train.split} split, ${scoredAt}`,
    ],
    ['Natural rate', figure(result.data.naturalRate)],
    ['Decision threshold', figure(result.decisionThreshold)],
  ];
}

export function tablesOf(report: Report): ReportTable[] {
  const { crossValidation, slices } = report.result;
  const named = (title: string, name: string, list: typeof slices.byAirport) => ({
    title,
    head: [name, ...SLICE_HEAD],
    rows: list.map((slice) => [slice.name, ...sliceCells(slice)]),
  });
  const tables = [
    holdoutTable(report),
    leadTable(report),
    named('By large origin airport', 'Airport', slices.byAirport),
    named('By carrier', 'Carrier', slices.byCarrier),
    ...(crossValidation ? [gridTable(crossValidation)] : []),
    {
      title: 'Flights after each step',
      head: ['Step', 'Flights'],
      rows: report.rowCounts.map(({ step, rows }) => [step, rows]),
    },
    {
      title: 'Time',
      head: ['Step', 'Seconds'],
      rows: report.timings.map(({ step, seconds }) => [step, figure(seconds, 1)]),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}
