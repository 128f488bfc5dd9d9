import type { ScoreSummary } from '../api/generated/schema';

export type Metric = keyof ScoreSummary;

export const METRICS: Record<Metric, { label: string; meaning: string; lowerIsBetter?: true }> = {
  aucRoc: { label: 'ROC area', meaning: 'Ranking: 0.5 is chance, 1 is perfect' },
  aucPr: { label: 'Precision-recall area', meaning: 'Chance is the share of late flights' },
  brier: { label: 'Brier score', meaning: 'Mean squared error; lower is better', lowerIsBetter: true },
  logLoss: {
    label: 'Log loss',
    meaning: 'Punishes confident mistakes; lower is better',
    lowerIsBetter: true,
  },
  calibrationError: {
    label: 'Calibration error',
    meaning: 'Stated against real chances; lower is better',
    lowerIsBetter: true,
  },
  precision: { label: 'Precision', meaning: 'Of flights called late, the share that were' },
  recall: { label: 'Recall', meaning: 'Of late flights, the share called late' },
  recallDelayed: { label: 'Recall of late flights', meaning: 'The same as recall' },
  recallOnTime: { label: 'Recall of on-time flights', meaning: 'Of on-time flights, the share called so' },
  f1: { label: 'F1', meaning: 'Precision and recall in one figure' },
  accuracy: { label: 'Accuracy', meaning: 'The share of all flights called right' },
};

/** Those that every measurement of quality has, live or on a hold-out. */
export const QUALITY_METRICS = ['aucRoc', 'brier', 'calibrationError', 'precision', 'recall', 'f1'] as const;

export const RUN_METRICS = [...QUALITY_METRICS, 'aucPr', 'logLoss', 'recallOnTime', 'accuracy'] as const;
