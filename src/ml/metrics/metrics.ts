import { areaUnderPr, areaUnderRoc, calibrationCurve, type Numbers, sweepThresholds } from './curves.js';

export interface Confusion {
  truePositives: number;
  falsePositives: number;
  trueNegatives: number;
  falseNegatives: number;
}

export interface DecisionMetrics {
  accuracy: number;
  precision: number;
  /** The recall of the positive class. `recallNegative` is the specificity. */
  recall: number;
  recallNegative: number;
  f1: number;
}

export interface ClassificationMetrics extends DecisionMetrics {
  rows: number;
  positives: number;
  /** Null without both classes. */
  aucRoc: number | null;
  /** Average precision; null without positives. */
  aucPr: number | null;
  brier: number;
  logLoss: number;
  /** Expected calibration error over ten bins of equal width. */
  calibrationError: number;
  confusion: Confusion;
}

const ratio = (part: number, whole: number) => (whole === 0 ? 0 : part / whole);

export function decisionMetrics(confusion: Confusion): DecisionMetrics {
  const { truePositives, falsePositives, trueNegatives, falseNegatives } = confusion;
  const right = truePositives + trueNegatives;
  const wrong = falsePositives + falseNegatives;
  return {
    accuracy: ratio(right, right + wrong),
    precision: ratio(truePositives, truePositives + falsePositives),
    recall: ratio(truePositives, truePositives + falseNegatives),
    recallNegative: ratio(trueNegatives, trueNegatives + falsePositives),
    f1: ratio(2 * truePositives, 2 * truePositives + wrong),
  };
}

/** A row counts as positive when its probability is at least `threshold`. */
export function evaluate(labels: Numbers, probabilities: Numbers, threshold = 0.5): ClassificationMetrics {
  const sweep = sweepThresholds(labels, probabilities);
  const rows = labels.length;
  const confusion = { truePositives: 0, falsePositives: 0, trueNegatives: 0, falseNegatives: 0 };
  let squaredError = 0;
  let loss = 0;
  for (let i = 0; i < rows; i++) {
    const probability = probabilities[i]!;
    if (probability >= threshold) confusion[labels[i] ? 'truePositives' : 'falsePositives']++;
    else confusion[labels[i] ? 'falseNegatives' : 'trueNegatives']++;
    squaredError += (probability - labels[i]!) ** 2;
    loss -= Math.log(Math.max(Number.EPSILON, labels[i] ? probability : 1 - probability));
  }
  const gaps = calibrationCurve(labels, probabilities).map(
    (bin) => bin.rows * Math.abs(bin.meanProbability - bin.observedRate),
  );
  return {
    rows,
    positives: sweep.positives,
    ...decisionMetrics(confusion),
    aucRoc: areaUnderRoc(sweep),
    aucPr: areaUnderPr(sweep),
    brier: ratio(squaredError, rows),
    logLoss: ratio(loss, rows),
    calibrationError: ratio(
      gaps.reduce((sum, gap) => sum + gap, 0),
      rows,
    ),
    confusion,
  };
}

export const EVALUATION_METRICS = [
  'f1',
  'accuracy',
  'precision',
  'recall',
  'auc',
  'aucPr',
  'logLoss',
] as const;
export type EvaluationMetric = (typeof EVALUATION_METRICS)[number];

/**
 * The decision threshold with the best accuracy if that is the metric, and otherwise with the best F1: areas
 * and log loss have no threshold, and precision or recall alone is best when nothing or everything is flagged.
 * It lies midway between two scores, so rounding in another runtime cannot flip a group of tied rows.
 */
export function bestThreshold(
  labels: Numbers,
  probabilities: Numbers,
  metric: EvaluationMetric = 'f1',
): number {
  const { thresholds, positives, negatives, ...counts } = sweepThresholds(labels, probabilities);
  if (thresholds.length === 0) return 0.5;
  const valueAt = (truePositives: number, falsePositives: number) =>
    decisionMetrics({
      truePositives,
      falsePositives,
      trueNegatives: negatives - falsePositives,
      falseNegatives: positives - truePositives,
    })[metric === 'accuracy' ? 'accuracy' : 'f1'];
  let best = { value: valueAt(0, 0), threshold: (thresholds[0]! + 1) / 2 };
  thresholds.forEach((score, i) => {
    const value = valueAt(counts.truePositives[i]!, counts.falsePositives[i]!);
    if (value > best.value) best = { value, threshold: (score + (thresholds[i + 1] ?? 0)) / 2 };
  });
  return best.threshold;
}
