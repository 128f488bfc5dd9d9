import { csvText, type CsvValue } from '../../platform/csv.js';
import type { Artifact } from '../runs/artifact.repository.js';
import type { Scores } from '../runs/result.dto.js';
import { describeHyperparameters, figure, METRICS, type Report } from './report.js';
import { factsOf, tablesOf } from './tables.js';
import { textTable } from './text-table.js';

const CONFUSION = ['truePositives', 'falsePositives', 'trueNegatives', 'falseNegatives'] as const;
const SCORE_COLUMNS = ['rows', 'positives', ...METRICS, ...CONFUSION];

function scoreCells(scores: Scores): CsvValue[] {
  const { rows, positives, confusion } = scores;
  return [
    rows,
    positives,
    ...METRICS.map((metric) => scores[metric]),
    ...CONFUSION.map((cell) => confusion[cell]),
  ];
}

/** Without cross-validation, its files have a header and no rows. */
function csvFiles({ holdout, result, timings, rowCounts }: Report): Record<string, CsvValue[][]> {
  const { grid = [], best } = result.crossValidation ?? {};
  const { byLead, byAirport, byCarrier } = result.slices;
  const [ofModel, ofBaseline] = [scoreCells(holdout), scoreCells(result.baseline)];
  return {
    cv_fold_metrics: [
      ['fold', ...SCORE_COLUMNS],
      ...(best?.folds.map((scores, fold) => [fold + 1, ...scoreCells(scores)]) ?? []),
    ],
    cv_summary: [
      ['metric', 'mean', 'standardDeviation'],
      ...(best ? METRICS.map((metric) => [metric, best.mean[metric], best.standardDeviation[metric]]) : []),
    ],
    cv_grid_metrics: [
      ['hyperparameters', 'fold', ...SCORE_COLUMNS],
      ...grid.flatMap(({ hyperparameters, folds }) =>
        folds.map((scores, fold) => [
          describeHyperparameters(hyperparameters),
          fold + 1,
          ...scoreCells(scores),
        ]),
      ),
    ],
    best_hyperparameters: [['parameter', 'value'], ...Object.entries(result.hyperparameters)],
    holdout_test_metrics: [
      ['metric', 'value', 'baseline'],
      ...SCORE_COLUMNS.map((metric, index) => [metric, ofModel[index], ofBaseline[index]]),
    ],
    holdout_roc_data: [
      ['threshold', 'falsePositiveRate', 'truePositiveRate', 'precision'],
      ...result.curve.map((point) => [
        point.threshold,
        point.falsePositiveRate,
        point.recall,
        point.precision,
      ]),
    ],
    holdout_by_lead: [
      ['leadMinutes', 'inputs', ...SCORE_COLUMNS],
      ...byLead.map((slice) => [slice.leadMinutes, slice.inputs, ...scoreCells(slice)]),
    ],
    holdout_by_airport: [
      ['origin', ...SCORE_COLUMNS],
      ...byAirport.map((slice) => [slice.name, ...scoreCells(slice)]),
    ],
    holdout_by_carrier: [
      ['carrier', ...SCORE_COLUMNS],
      ...byCarrier.map((slice) => [slice.name, ...scoreCells(slice)]),
    ],
    execution_times: [['step', 'seconds'], ...timings.map(({ step, seconds }) => [step, seconds])],
    row_counts: [['step', 'rows'], ...rowCounts.map(({ step, rows }) => [step, rows])],
  };
}

function summary(report: Report): string {
  return [
    `Run ${report.id}: ${report.definition.name}\n${report.definition.description}`.trim(),
    factsOf(report)
      .map(([name, value]) => `${name}: ${value}`)
      .join('\n'),
    ...report.notes.map((note) => `Note: ${note}`),
    ...tablesOf(report).map(textTable),
  ].join('\n\n');
}

function importances({ result }: Report): string {
  const isLinear = result.importances.some(({ coefficient }) => coefficient !== undefined);
  return textTable({
    title: 'Features by importance',
    head: ['Rank', 'Feature', 'Importance', ...(isLinear ? ['Coefficient'] : [])],
    rows: result.importances.map(({ feature, importance, coefficient }, index) => [
      index + 1,
      feature,
      figure(importance, 5),
      ...(isLinear ? [figure(coefficient, 5)] : []),
    ]),
  });
}

export function dataFiles(report: Report): Artifact[] {
  return [
    ...Object.entries(csvFiles(report)).map(([name, rows]) => ({
      name: `${name}.csv`,
      content: csvText(rows),
    })),
    { name: 'training_summary.txt', content: `${summary(report)}\n` },
    { name: 'feature_importances_report.txt', content: `${importances(report)}\n` },
  ];
}
