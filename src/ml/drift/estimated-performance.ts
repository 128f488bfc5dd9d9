import type { Numbers } from '../metrics/curves.js';
import { type DecisionMetrics, decisionMetrics } from '../metrics/metrics.js';

export interface EstimatedPerformance extends DecisionMetrics {
  rows: number;
  positiveRate: number;
  aucRoc: number | null;
  brier: number;
}

/**
 * Confidence-based estimation, for rows whose outcome is not known yet: each counts as positive by its
 * probability and as negative by the rest. It holds only while the probabilities stay calibrated, so it sees
 * a change in the inputs but not a change in how they lead to outcomes.
 */
export function estimatePerformance(probabilities: Numbers, threshold: number): EstimatedPerformance {
  const ascending = Float64Array.from(probabilities).sort();
  const confusion = { truePositives: 0, falsePositives: 0, trueNegatives: 0, falseNegatives: 0 };
  let positives = 0;
  let negatives = 0;
  let orderedPairs = 0;
  let variance = 0;
  // The AUC counts pairs in which the positive ranks higher, and ties as half. Tied rows have equal shares of both
  // classes, so counting each row as half a pair with itself gives the same sum.
  for (const probability of ascending) {
    orderedPairs += probability * (negatives + (1 - probability) / 2);
    positives += probability;
    negatives += 1 - probability;
    variance += probability * (1 - probability);
    confusion[probability >= threshold ? 'truePositives' : 'falseNegatives'] += probability;
    confusion[probability >= threshold ? 'falsePositives' : 'trueNegatives'] += 1 - probability;
  }
  const rows = ascending.length;
  return {
    rows,
    positiveRate: positives / Math.max(1, rows),
    ...decisionMetrics(confusion),
    aucRoc: positives > 0 && negatives > 0 ? orderedPairs / (positives * negatives) : null,
    brier: variance / Math.max(1, rows),
  };
}
