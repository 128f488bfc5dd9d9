import { expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { largestGap } from '../../ml/synthetic.ts';
import { askPeers } from './peers.ts';

const random = new ml.Random(1);
const draw = (length, value) => Array.from({ length }, value);

test("metrics and curves equal scikit-learn's to 1e-9, ties included", async () => {
  const roundings = [(p) => p, (p) => Math.round(p * 10) / 10, (p) => Math.round(p), () => 0.3];
  const calls = roundings.map((round) => {
    const chances = draw(3000, () => random.next() ** 2);
    return {
      labels: chances.map((chance) => Number(random.next() < chance)),
      probabilities: chances.map(round),
      threshold: 0.5,
    };
  });
  (await askPeers('score', calls)).forEach((theirs, i) => {
    const { labels, probabilities } = calls[i];
    const { confusion, ...ours } = ml.evaluate(labels, probabilities);
    for (const [name, value] of Object.entries(theirs.metrics))
      expect(Math.abs(ours[name] - value), name).toBeLessThan(1e-9);
    const { trueNegatives, falsePositives, falseNegatives, truePositives } = confusion;
    expect([trueNegatives, falsePositives, falseNegatives, truePositives]).toEqual(theirs.confusion);

    const curves = {
      curve: ml.thresholdCurve(labels, probabilities, Infinity),
      calibration: ml.calibrationCurve(labels, probabilities),
    };
    for (const [curve, points] of Object.entries(curves)) {
      for (const [name, values] of Object.entries(theirs[curve])) {
        expect(
          largestGap(
            points.map((point) => point[name]),
            values,
          ),
          name,
        ).toBeLessThan(1e-9);
      }
    }
  });
});

test("drift of numbers equals SciPy's", async () => {
  const knots = (scale) => draw(4000, () => Math.round(-scale * Math.log(1 - random.next())));
  const smooth = (shift) => draw(20_000, () => shift + random.next() + random.next() ** 3);
  // The summary holds up to 200 values exactly, and stands in for more with 200 points.
  const cases = [
    [knots(6), knots(6), 1e-9],
    [knots(6), knots(11), 1e-9],
    [smooth(0), smooth(0.2), 1e-3],
    [smooth(0), smooth(0), 5e-3],
  ];
  const calls = cases.map(([reference, current]) => ({
    reference,
    current,
    edges: ml.summariseNumbers(reference).edges,
  }));
  (await askPeers('numeric_drift', calls)).forEach((theirs, i) => {
    const [reference, current, tolerance] = cases[i];
    const ours = ml.numericDrift(ml.summariseNumbers(reference), current);
    expect(ours.psi).toBeCloseTo(theirs.psi, 9);
    expect(ours.jensenShannon).toBeCloseTo(theirs.jensenShannon, 9);
    expect(Math.abs(ours.wasserstein - theirs.wasserstein)).toBeLessThan(tolerance);
  });
});

test("drift of categories equals SciPy's, with some new and some gone", async () => {
  const [reference, current] = ['AABCDE', 'ABBCXY'].map((letters) =>
    draw(2000, () => letters[random.below(6)]),
  );
  const [theirs] = await askPeers('categorical_drift', [{ reference, current }]);
  const ours = ml.categoricalDrift(ml.summariseCategories(reference), current);
  expect(ours.psi).toBeCloseTo(theirs.psi, 9);
  expect(ours.jensenShannon).toBeCloseTo(theirs.jensenShannon, 9);
});
