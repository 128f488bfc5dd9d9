import { Matrix, solve } from 'ml-matrix';
import { type Link, logit, sigmoid, softplus } from './link.js';
import type { Numbers } from './metrics/curves.js';

/**
 * Beta calibration (Kull, Silva Filho and Flach, 2017) of the model's own probability p:
 * log-odds = lowSlope · ln p − highSlope · ln(1 − p) + intercept. Both slopes are positive, so order is kept.
 */
export interface Calibration {
  version: 1;
  link: Link;
  lowSlope: number;
  highSlope: number;
  intercept: number;
}

/** Keeps a pure leaf's 0 or 1 from becoming infinite log-odds. */
const SHARE_MARGIN = 1e-3;
/** Scores that are useless or inverted get this slope, so that calibration never reverses their order. */
const MIN_SLOPE = 0.01;
/** Pulls slopes towards 1 with about the weight of one row, so that few or separable rows stay solvable. */
const RIDGE = 0.5;

function logOddsOf(link: Link, rawScore: number): number {
  if (link === 'logit') return rawScore;
  return logit((Math.min(1, Math.max(0, rawScore)) + SHARE_MARGIN) / (1 + 2 * SHARE_MARGIN));
}

export function calibrate({ link, lowSlope, highSlope, intercept }: Calibration, rawScore: number): number {
  const logOdds = logOddsOf(link, rawScore);
  return sigmoid(highSlope * softplus(logOdds) - lowSlope * softplus(-logOdds) + intercept);
}

export interface CalibrationOptions {
  link: Link;
  weights?: Numbers;
  /** The share of positives to calibrate to, when these rows were balanced. */
  naturalRate?: number;
}

/** Takes raw scores of rows that the model was not fitted on. */
export function fitCalibration(
  labels: Numbers,
  rawScores: Numbers,
  options: CalibrationOptions,
): Calibration {
  const { link } = options;
  const sample = weightedTargets(labels, options);
  const logOdds = Float64Array.from(rawScores, (score) => logOddsOf(link, score));
  const low = logOdds.map((value) => -softplus(-value));
  const high = logOdds.map(softplus);
  const [intercept, lowSlope, highSlope] = fitLogistic([low, high], sample) as [number, number, number];
  if (Math.min(lowSlope, highSlope) >= MIN_SLOPE) return { version: 1, link, lowSlope, highSlope, intercept };

  // Fall back to Platt scaling, and if its slope is too low as well, to nearly the base rate.
  const [plattIntercept, slope] = fitLogistic([logOdds], sample) as [number, number];
  if (slope >= MIN_SLOPE)
    return { version: 1, link, lowSlope: slope, highSlope: slope, intercept: plattIntercept };

  const meanLogOdds = logOdds.reduce((sum, value) => sum + value, 0) / logOdds.length;
  const base = fitLogistic([], sample)[0]! - MIN_SLOPE * meanLogOdds;
  return { version: 1, link, lowSlope: MIN_SLOPE, highSlope: MIN_SLOPE, intercept: base };
}

interface Sample {
  targets: Float64Array;
  weights: Float64Array;
}

/**
 * Platt's smoothed targets, just inside 0 and 1, keep the answer finite when a class is absent. The weights restore
 * `naturalRate`.
 */
function weightedTargets(labels: Numbers, { weights: given, naturalRate }: CalibrationOptions): Sample {
  if (labels.length === 0) throw new Error('Calibration needs at least one row.');
  const weights = Float64Array.from(labels, (_, i) => given?.[i] ?? 1);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const rate = weights.reduce((sum, weight, i) => sum + weight * labels[i]!, 0) / total;
  const wanted = naturalRate ?? rate;
  const rows = labels.length;
  return {
    targets: Float64Array.from(labels, (label) =>
      label ? 1 - 1 / (rows * wanted + 2) : 1 / (rows * (1 - wanted) + 2),
    ),
    weights: weights.map(
      (weight, i) => (weight * rows * (labels[i] ? wanted / rate : (1 - wanted) / (1 - rate))) / total,
    ),
  };
}

/** Newton's method with step halving. Returns the intercept, then a slope for each column. */
function fitLogistic(columns: Float64Array[], sample: Sample): number[] {
  const terms = [new Float64Array(sample.targets.length).fill(1), ...columns];
  let point = terms.map((_, term): number => (term === 0 ? 0 : 1));
  let current = lossAndDerivatives(terms, sample, point);
  for (let iteration = 0, length = 1; iteration < 100; iteration++) {
    const step = solve(new Matrix(current.hessian), Matrix.columnVector(current.gradient), true).getColumn(0);
    if (step.every((change) => Math.abs(change) * length < 1e-6)) break;
    const candidate = point.map((value, term) => value - length * step[term]!);
    const next = lossAndDerivatives(terms, sample, candidate);
    if (next.loss <= current.loss) [point, current, length] = [candidate, next, 1];
    else length /= 2;
  }
  return point;
}

function lossAndDerivatives(terms: Float64Array[], { targets, weights }: Sample, point: number[]) {
  const gradient = point.map((value, term) => (term === 0 ? 0 : RIDGE * (value - 1)));
  const hessian = point.map((_, a) => point.map((__, b): number => (a === b && a > 0 ? RIDGE : 0)));
  let loss = gradient.reduce((sum, term) => sum + term ** 2 / (2 * RIDGE), 0);
  for (let i = 0; i < targets.length; i++) {
    let logOdds = 0;
    for (let a = 0; a < terms.length; a++) logOdds += point[a]! * terms[a]![i]!;
    const probability = sigmoid(logOdds);
    const hessianWeight = weights[i]! * Math.max(1e-6, probability * (1 - probability));
    loss += weights[i]! * (softplus(logOdds) - targets[i]! * logOdds);
    for (let a = 0; a < terms.length; a++) {
      gradient[a]! += weights[i]! * (probability - targets[i]!) * terms[a]![i]!;
      for (let b = 0; b < terms.length; b++) hessian[a]![b]! += hessianWeight * terms[a]![i]! * terms[b]![i]!;
    }
  }
  return { loss, gradient, hessian };
}
