export type Numbers = ArrayLike<number>;

/** Cumulative counts of true and false positives at each distinct score as the threshold, from the highest down. */
export interface ThresholdSweep {
  thresholds: Float64Array;
  truePositives: Float64Array;
  falsePositives: Float64Array;
  positives: number;
  negatives: number;
}

export function sweepThresholds(labels: Numbers, scores: Numbers): ThresholdSweep {
  if (labels.length !== scores.length)
    throw new Error(`${labels.length} labels have ${scores.length} scores.`);
  const byClass = new Float64Array(scores.length);
  let positives = 0;
  let negatives = 0;
  for (let i = 0; i < scores.length; i++) {
    if (!Number.isFinite(scores[i])) throw new Error(`Score ${i} is ${scores[i]}.`);
    byClass[labels[i] ? positives++ : scores.length - ++negatives] = scores[i]!;
  }
  const ofPositives = byClass.subarray(0, positives).sort().reverse();
  const ofNegatives = byClass.subarray(positives).sort().reverse();
  const thresholds = new Float64Array(scores.length);
  const truePositives = new Float64Array(scores.length);
  const falsePositives = new Float64Array(scores.length);
  let count = 0;
  for (let tp = 0, fp = 0; tp < positives || fp < negatives; count++) {
    const threshold = Math.max(ofPositives[tp] ?? -Infinity, ofNegatives[fp] ?? -Infinity);
    while (tp < positives && ofPositives[tp] === threshold) tp++;
    while (fp < negatives && ofNegatives[fp] === threshold) fp++;
    thresholds[count] = threshold;
    truePositives[count] = tp;
    falsePositives[count] = fp;
  }
  return {
    thresholds: thresholds.subarray(0, count),
    truePositives: truePositives.subarray(0, count),
    falsePositives: falsePositives.subarray(0, count),
    positives,
    negatives,
  };
}

/** Null without both classes. */
export function areaUnderRoc({
  truePositives,
  falsePositives,
  positives,
  negatives,
}: ThresholdSweep): number | null {
  if (positives === 0 || negatives === 0) return null;
  let area = 0;
  for (let i = 0, tp = 0, fp = 0; i < truePositives.length; i++) {
    area += (falsePositives[i]! - fp) * (truePositives[i]! + tp);
    tp = truePositives[i]!;
    fp = falsePositives[i]!;
  }
  return area / (2 * positives * negatives);
}

/** Average precision, without interpolation, which would flatter a model. Null without positives. */
export function areaUnderPr({ truePositives, falsePositives, positives }: ThresholdSweep): number | null {
  if (positives === 0) return null;
  let area = 0;
  for (let i = 0, tp = 0; i < truePositives.length; tp = truePositives[i++]!) {
    area += ((truePositives[i]! - tp) * truePositives[i]!) / (truePositives[i]! + falsePositives[i]!);
  }
  return area / positives;
}

export function aucRoc(labels: Numbers, scores: Numbers): number | null {
  return areaUnderRoc(sweepThresholds(labels, scores));
}

export interface CurvePoint {
  threshold: number;
  falsePositiveRate: number;
  /** The true positive rate. */
  recall: number;
  precision: number;
}

/** The ROC and the precision-recall curve, from the highest threshold down, thinned evenly to `maxPoints`. */
export function thresholdCurve(labels: Numbers, scores: Numbers, maxPoints = 200): CurvePoint[] {
  const { thresholds, truePositives, falsePositives, positives, negatives } = sweepThresholds(labels, scores);
  const length = Math.min(maxPoints, thresholds.length);
  return Array.from({ length }, (_, point) => {
    const i = Math.round((point * (thresholds.length - 1)) / Math.max(1, length - 1));
    return {
      threshold: thresholds[i]!,
      falsePositiveRate: falsePositives[i]! / Math.max(1, negatives),
      recall: truePositives[i]! / Math.max(1, positives),
      precision: truePositives[i]! / (truePositives[i]! + falsePositives[i]!),
    };
  });
}

export interface CalibrationPoint {
  rows: number;
  meanProbability: number;
  observedRate: number;
}

/** Bins of equal width that hold their upper edge; empty ones are left out. */
export function calibrationCurve(labels: Numbers, probabilities: Numbers, binCount = 10): CalibrationPoint[] {
  const bins = Array.from({ length: binCount }, () => ({ rows: 0, expected: 0, observed: 0 }));
  const width = 1 / binCount;
  for (let i = 0; i < labels.length; i++) {
    let index = 0;
    while (index < binCount - 1 && probabilities[i]! > (index + 1) * width) index++;
    const bin = bins[index]!;
    bin.rows++;
    bin.expected += probabilities[i]!;
    bin.observed += labels[i]!;
  }
  return bins
    .filter(({ rows }) => rows > 0)
    .map(({ rows, expected, observed }) => ({
      rows,
      meanProbability: expected / rows,
      observedRate: observed / rows,
    }));
}
