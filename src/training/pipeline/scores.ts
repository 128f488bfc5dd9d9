import { type ClassificationMetrics, evaluate } from '../../ml/index.js';
import { METRICS } from '../reports/report.js';
import type { Scores, ScoreSummary } from '../runs/result.dto.js';

export function toScores({ recallNegative, confusion, ...metrics }: ClassificationMetrics): Scores {
  return { ...metrics, recallDelayed: metrics.recall, recallOnTime: recallNegative, confusion };
}

export function scoresOf(
  labels: ArrayLike<number>,
  probabilities: ArrayLike<number>,
  threshold: number,
): Scores {
  return toScores(evaluate(labels, probabilities, threshold));
}

const meanOf = (values: number[]) => values.reduce((sum, value) => sum + value) / values.length;

function deviationOf(values: number[]): number {
  const mean = meanOf(values);
  return Math.sqrt(
    values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / Math.max(1, values.length - 1),
  );
}

/** Each metric over the folds in which it is defined. */
export function summarise(folds: Scores[]): { mean: ScoreSummary; standardDeviation: ScoreSummary } {
  const over = (statistic: (values: number[]) => number) => {
    const summary: Partial<Record<keyof ScoreSummary, number | null>> = {};
    for (const metric of METRICS) {
      const values = folds.flatMap((scores) => scores[metric] ?? []);
      summary[metric] = values.length === 0 ? null : statistic(values);
    }
    return summary as ScoreSummary;
  };
  return { mean: over(meanOf), standardDeviation: over(deviationOf) };
}
