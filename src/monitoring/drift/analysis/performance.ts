import { percent } from '../../../aviation/features/wording.js';
import { estimatePerformance } from '../../../ml/drift/estimated-performance.js';
import { aucRoc, calibrationCurve } from '../../../ml/metrics/curves.js';
import { qualityOf } from '../../../models/quality.dto.js';
import type { Finding, Performance } from '../report-parts.dto.js';
import { excessOver } from './persistence.js';
import { everyRow, pick, type Rows, shareOf, type Window } from './rows.js';

const FEWEST_OUTCOMES = 200;
/** With fewer delayed or on-time flights than this, the ROC area is too noisy to check. */
const FEWEST_PER_CLASS = 50;
const AUC_SHORTFALL = 0.12;
const RATE_GAP = 0.15;

type Scored = Pick<Window, 'days' | 'scores' | 'outcomes'>;

export function performanceOf(window: Scored, threshold: number): Performance {
  const known = withOutcome(window);
  const open = everyRow(window).filter((row) => window.outcomes[row] === null);
  const [labels, scores] = [labelsOf(window, known), pick(window.scores, known)];
  const { rows, positiveRate, aucRoc, brier, precision, recall, f1 } = estimatePerformance(
    pick(window.scores, open),
    threshold,
  );
  return {
    realised: known.length > 0 ? qualityOf(labels, scores, threshold) : null,
    calibration: calibrationCurve(labels, scores),
    estimated: rows > 0 ? { rows, positiveRate, aucRoc, brier, precision, recall, f1 } : null,
  };
}

/**
 * Compares the real scores with those that calibrated probabilities would reach, which allows for an easy or a hard
 * week.
 */
export function performanceFindings(window: Scored, knownCalibrationError: number): Finding[] {
  const known = withOutcome(window);
  if (known.length < FEWEST_OUTCOMES) return [];
  const expectedOf = (rows: Rows) => estimatePerformance(pick(window.scores, rows), 0.5);
  const realisedRate = (rows: Rows) => shareOf(rows, (row) => window.outcomes[row]!);
  const realisedAuc = (rows: Rows) => aucRoc(labelsOf(window, rows), pick(window.scores, rows));
  const findings: Finding[] = [];
  const check = (subject: string, limit: number, measure: (rows: Rows) => number, message: string) => {
    const excess = excessOver(limit, measure, known, window.days);
    if (excess)
      findings.push({ kind: 'performance', subject, features: [], persistent: excess.persistent, message });
  };

  const rate = realisedRate(known);
  const expected = expectedOf(known);
  if (Math.min(rate, 1 - rate) * known.length >= FEWEST_PER_CLASS) {
    check(
      'aucRoc',
      AUC_SHORTFALL,
      (rows) => (expectedOf(rows).aucRoc ?? 0) - (realisedAuc(rows) ?? 1),
      `The ROC area is ${realisedAuc(known)?.toFixed(3)}, where the probabilities promise ${expected.aucRoc?.toFixed(3)}`,
    );
  }
  check(
    'calibration',
    RATE_GAP + knownCalibrationError,
    (rows) => Math.sign(rate - expected.positiveRate) * (realisedRate(rows) - expectedOf(rows).positiveRate),
    `${percent(rate)} of flights were delayed, where ${percent(expected.positiveRate)} were predicted`,
  );
  return findings;
}

const withOutcome = (window: Scored) => everyRow(window).filter((row) => window.outcomes[row] !== null);
const labelsOf = ({ outcomes }: Scored, rows: Rows) => Uint8Array.from(rows, (row) => Number(outcomes[row]));
