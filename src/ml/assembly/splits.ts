import { BIN_BYTES } from './layout';

// The best split so far. A later candidate must be strictly better, so ties go to the first.
const SPLIT_SCORE: usize = 0;
const SPLIT_FEATURE: usize = 8;
const SPLIT_BIN: usize = 12;
const SPLIT_MISSING_LEFT: usize = 16;
const SPLIT_LEFT_WEIGHT: usize = 20;
const SPLIT_LEFT_GRADIENT: usize = 24;

// Each thread has its own instance, and so its own globals.
let best: usize = 0;
let lambda: f32 = 0;
let alpha: f32 = 0;
let minWeight: i32 = 1;
let usesEntropy = false;
let nodeGradient: i32 = 0;
let nodeWeight: i32 = 0;

/** Penalties and weight are in the units of the statistics. */
export function setParams(split: usize, l2: f32, l1: f32, minChildWeight: i32, entropy: bool): void {
  best = split;
  lambda = l2;
  alpha = l1;
  minWeight = minChildWeight;
  usesEntropy = entropy;
}

/** Starts the search of a node with these sums. */
export function resetSplit(gradient: i32, weight: i32): void {
  nodeGradient = gradient;
  nodeWeight = weight;
  store<f64>(best, -Infinity, SPLIT_SCORE);
  store<i32>(best, -1, SPLIT_FEATURE);
}

export function hasSplit(): bool {
  return load<i32>(best, SPLIT_FEATURE) >= 0;
}

/** Tries each bin as the last that goes left, with missing values on either side. */
export function scanFeature(histogram: usize, bytes: usize, feature: i32): void {
  const hasMissing = load<i64>(histogram) !== 0;
  const before = load<f64>(best, SPLIT_SCORE);
  if (usesEntropy) {
    scanEntropy(histogram, bytes, feature, true);
    if (hasMissing) scanEntropy(histogram, bytes, feature, false);
  } else {
    scanSquares(histogram, bytes, feature, hasMissing);
  }
  // If training saw no missing value here, one that comes later goes to the heavier child.
  if (!hasMissing && load<f64>(best, SPLIT_SCORE) > before) {
    const left = load<i32>(best, SPLIT_LEFT_WEIGHT);
    store<i32>(best, <i32>(left >= nodeWeight - left), SPLIT_MISSING_LEFT);
  }
}

function offer(score: f64, feature: i32, bin: i32, missingLeft: bool, gradient: i32, weight: i32): void {
  if (!(score > load<f64>(best, SPLIT_SCORE))) return;
  store<f64>(best, score, SPLIT_SCORE);
  store<i32>(best, feature, SPLIT_FEATURE);
  store<i32>(best, bin, SPLIT_BIN);
  store<i32>(best, <i32>missingLeft, SPLIT_MISSING_LEFT);
  store<i32>(best, weight, SPLIT_LEFT_WEIGHT);
  store<i32>(best, gradient, SPLIT_LEFT_GRADIENT);
}

/** Scores by Σ G² / (H + λ) over both sides, which serves Gini, variance and Newton gain alike. */
function scanSquares(histogram: usize, bytes: usize, feature: i32, hasMissing: bool): void {
  const allGradient = i32x4.splat(nodeGradient);
  const allWeight = i32x4.splat(nodeWeight);
  const minWeights = i32x4.splat(minWeight);
  const l1 = f32x4.splat(alpha);
  const l2 = f32x4.splat(lambda);
  const missingWeight = v128.load32_splat(histogram);
  const missingGradient = v128.load32_splat(histogram, 4);
  let toBeat = f32x4.splat(<f32>load<f64>(best, SPLIT_SCORE));
  let sums = i32x4.splat(0);

  for (let offset: usize = 0; offset < bytes; offset += 4 * BIN_BYTES) {
    // Running sums of four bins, two to a vector, then regrouped into four weights and four gradients.
    const first = v128.load(histogram + offset);
    const second = v128.load(histogram + offset, 16);
    const low = i32x4.add(sums, i32x4.add(first, i64x2.shuffle(i32x4.splat(0), first, 0, 2)));
    sums = i64x2.shuffle(low, low, 1, 1);
    const high = i32x4.add(sums, i32x4.add(second, i64x2.shuffle(i32x4.splat(0), second, 0, 2)));
    sums = i64x2.shuffle(high, high, 1, 1);
    let weights = i32x4.shuffle(low, high, 0, 2, 4, 6);
    let gradients = i32x4.shuffle(low, high, 1, 3, 5, 7);

    let scores = inline.always(scoreSides(gradients, weights, allGradient, allWeight, minWeights, l1, l2));
    if (v128.any_true(f32x4.gt(scores, toBeat))) {
      toBeat = inline.always(offerFour(scores, feature, <i32>(offset / BIN_BYTES), true, gradients, weights));
    }
    if (!hasMissing) continue;
    weights = i32x4.sub(weights, missingWeight);
    gradients = i32x4.sub(gradients, missingGradient);
    scores = inline.always(scoreSides(gradients, weights, allGradient, allWeight, minWeights, l1, l2));
    if (v128.any_true(f32x4.gt(scores, toBeat))) {
      toBeat = inline.always(
        offerFour(scores, feature, <i32>(offset / BIN_BYTES), false, gradients, weights),
      );
    }
  }
}

/** The scores of four splits. One is NaN, which beats nothing, if a child would be under the minimum weight. */
function scoreSides(
  gradients: v128,
  weights: v128,
  allGradient: v128,
  allWeight: v128,
  minWeights: v128,
  l1: v128,
  l2: v128,
): v128 {
  const rightWeights = i32x4.sub(allWeight, weights);
  const isTooLight = i32x4.gt_s(minWeights, i32x4.min_s(weights, rightWeights));
  const leftSquare = inline.always(squareAfterL1(gradients, l1));
  const rightSquare = inline.always(squareAfterL1(i32x4.sub(allGradient, gradients), l1));
  const left = f32x4.div(leftSquare, f32x4.add(f32x4.convert_i32x4_s(weights), l2));
  const right = f32x4.div(rightSquare, f32x4.add(f32x4.convert_i32x4_s(rightWeights), l2));
  return v128.or(f32x4.add(left, right), isTooLight);
}

function squareAfterL1(gradients: v128, l1: v128): v128 {
  const size = f32x4.pmax(f32x4.sub(f32x4.convert_i32x4_s(i32x4.abs(gradients)), l1), f32x4.splat(0));
  return f32x4.mul(size, size);
}

/** Returns the score to beat from now on. */
function offerFour(
  scores: v128,
  feature: i32,
  bin: i32,
  missingLeft: bool,
  gradients: v128,
  weights: v128,
): v128 {
  inline.always(
    offer(
      f32x4.extract_lane(scores, 0),
      feature,
      bin,
      missingLeft,
      i32x4.extract_lane(gradients, 0),
      i32x4.extract_lane(weights, 0),
    ),
  );
  inline.always(
    offer(
      f32x4.extract_lane(scores, 1),
      feature,
      bin + 1,
      missingLeft,
      i32x4.extract_lane(gradients, 1),
      i32x4.extract_lane(weights, 1),
    ),
  );
  inline.always(
    offer(
      f32x4.extract_lane(scores, 2),
      feature,
      bin + 2,
      missingLeft,
      i32x4.extract_lane(gradients, 2),
      i32x4.extract_lane(weights, 2),
    ),
  );
  inline.always(
    offer(
      f32x4.extract_lane(scores, 3),
      feature,
      bin + 3,
      missingLeft,
      i32x4.extract_lane(gradients, 3),
      i32x4.extract_lane(weights, 3),
    ),
  );
  return f32x4.splat(<f32>load<f64>(best, SPLIT_SCORE));
}

function scanEntropy(histogram: usize, bytes: usize, feature: i32, missingLeft: bool): void {
  let weight = 0;
  let positives = 0;
  for (let offset: usize = missingLeft ? 0 : BIN_BYTES; offset < bytes; offset += BIN_BYTES) {
    if (load<i64>(histogram + offset) === 0) continue;
    weight += load<i32>(histogram + offset);
    positives += load<i32>(histogram + offset, 4);
    if (min(weight, nodeWeight - weight) < minWeight) continue;
    const score =
      logLikelihood(positives, weight) + logLikelihood(nodeGradient - positives, nodeWeight - weight);
    offer(score, feature, <i32>(offset / BIN_BYTES), missingLeft, positives, weight);
  }
}

function logLikelihood(positives: f64, weight: f64): f64 {
  if (positives === 0 || positives === weight) return 0;
  const share = positives / weight;
  return positives * Math.log(share) + (weight - positives) * Math.log(1 - share);
}
