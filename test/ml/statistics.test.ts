import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { throughJson } from './synthetic.ts';

/** Rows whose true probability is known. */
function outcomes(count, seed = 1) {
  const random = new ml.Random(seed);
  const logOdds = Array.from({ length: count }, () => -4 + 5 * random.next());
  return { logOdds, labels: logOdds.map((value) => Number(random.next() < ml.sigmoid(value))) };
}

const tiedRows = fc.array(
  fc.tuple(
    fc.nat(1),
    fc.nat(8).map((eighths) => eighths / 8),
  ),
  { minLength: 1, maxLength: 40 },
);
const unzip = (rows) => [rows.map(([label]) => label), rows.map(([, score]) => score)];

describe('metrics', () => {
  test('match a worked example', () => {
    const metrics = ml.evaluate([1, 0, 1, 0, 0], [0.9, 0.5, 0.5, 0.25, 0.15]);
    expect(metrics.confusion).toEqual({
      truePositives: 2,
      falsePositives: 1,
      trueNegatives: 2,
      falseNegatives: 0,
    });
    const logLoss = -Math.log(0.9 * 0.5 * 0.5 * 0.75 * 0.85) / 5;
    const expected = {
      accuracy: 0.8,
      precision: 2 / 3,
      recall: 1,
      recallNegative: 2 / 3,
      f1: 0.8,
      aucRoc: 11 / 12,
      aucPr: 5 / 6,
      brier: 0.119,
      calibrationError: 0.1,
      logLoss,
    };
    for (const [name, value] of Object.entries(expected)) expect(metrics[name], name).toBeCloseTo(value, 12);
  });

  test('the ROC area is the share of pairs in order, with ties as half', () => {
    const property = fc.property(tiedRows, (rows) => {
      const pairs = rows.flatMap(([a, high]) =>
        rows.flatMap(([b, low]) => (a > b ? [(Math.sign(high - low) + 1) / 2] : [])),
      );
      expect(ml.aucRoc(...unzip(rows))).toBe(
        pairs.length ? pairs.reduce((sum, pair) => sum + pair) / pairs.length : null,
      );
    });
    fc.assert(property, { seed: 1 });
  });

  test('no threshold beats the best one', () => {
    const property = fc.property(tiedRows, fc.constantFrom('f1', 'accuracy'), (rows, metric) => {
      const [labels, scores] = unzip(rows.map(([label, score]) => [label, 0.1 + 0.8 * score]));
      const best = ml.evaluate(labels, scores, ml.bestThreshold(labels, scores, metric))[metric];
      expect(best).toBe(
        Math.max(...[...scores, 1].map((threshold) => ml.evaluate(labels, scores, threshold)[metric])),
      );
    });
    fc.assert(property, { seed: 1 });
  });

  test('a thinned curve still reaches its end, and a score that is no number is refused', () => {
    const { labels, logOdds } = outcomes(1000);
    const curve = ml.thresholdCurve(labels, logOdds, 50);
    expect(curve).toHaveLength(50);
    expect(curve.at(-1)).toMatchObject({ falsePositiveRate: 1, recall: 1 });
    expect(() => ml.evaluate([0, 1], [0.5, NaN])).toThrow('Score 1 is NaN');
  });
});

describe('calibration', () => {
  const { labels, logOdds } = outcomes(30_000);
  const worstError = (calibration, distort) =>
    Math.max(
      ...[-3.5, -2, -1, 0, 0.8].map((value) =>
        Math.abs(ml.calibrate(calibration, distort(value)) - ml.sigmoid(value)),
      ),
    );

  test.each([
    ['logit', (value) => 2.5 * value + 3],
    ['identity', (value) => Math.sqrt(ml.sigmoid(value))],
  ])('undoes a distortion of a %s score', (link, distort) => {
    expect(
      worstError(throughJson(ml.fitCalibration(labels, logOdds.map(distort), { link })), distort),
    ).toBeLessThan(0.02);
  });

  test('restores the natural rate from balanced rows, by rate or by weights', () => {
    const kept = [...ml.undersample(Uint8Array.from(labels), ml.allRows(labels.length), 1)];
    const naturalRate = labels.reduce((sum, label) => sum + label) / labels.length;
    const [keptLabels, scores] = [kept.map((row) => labels[row]), kept.map((row) => logOdds[row] + 1)];
    const weights = keptLabels.map((label) => (label ? naturalRate : 1 - naturalRate));
    for (const options of [{ naturalRate }, { weights }]) {
      expect(
        worstError(
          ml.fitCalibration(keptLabels, scores, { link: 'logit', ...options }),
          (value) => value + 1,
        ),
      ).toBeLessThan(0.02);
    }
  });

  test('is finite and never falls, on any rows at all', () => {
    const property = fc.property(tiedRows, fc.constantFrom('logit', 'identity'), (rows, link) => {
      const calibration = ml.fitCalibration(...unzip(rows), { link });
      const curve = [0, 0.1, 0.5, 0.9, 1].map((score) => ml.calibrate(calibration, score));
      for (const [i, value] of [...curve, 1].entries()) expect(value).toBeGreaterThan(curve[i - 1] ?? 0);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('drift', () => {
  const sample = (seed) => outcomes(5000, seed).logOdds;
  const reference = throughJson(ml.summariseNumbers(sample(1)));

  test('is small for a new sample, and a shift shows in standard deviations', () => {
    expect(ml.numericDrift(reference, sample(2)).psi).toBeLessThan(0.01);
    const shifted = ml.numericDrift(reference, [
      ...sample(2).map((value) => value + 2),
      ...Array(5000).fill(NaN),
    ]);
    expect(shifted.wasserstein).toBeCloseTo(2 / (5 / Math.sqrt(12)), 1);
    expect(shifted.psi).toBeGreaterThan(1);
    expect(shifted).toMatchObject({ rows: 10_000, missingRate: 0.5, referenceMissingRate: 0 });
  });

  test.each([
    ['a constant', () => 10],
    ['a column that is nearly always at its top', (row) => (row < 50 ? row / 5 : 10)],
    ['a column that is nearly always at its bottom', (row) => (row < 50 ? 11 + row : 10)],
  ])('shows a move either way from %s', (_, valueOf) => {
    const values = Array.from({ length: 1000 }, (__, row) => valueOf(row));
    const summary = ml.summariseNumbers(values);
    expect(ml.numericDrift(summary, values)).toMatchObject({ psi: 0, jensenShannon: 0 });
    for (const moved of [9, 16]) expect(ml.numericDrift(summary, [moved]).psi).toBeGreaterThan(1);
  });

  test('has no distances when a side has no values', () => {
    const none = { psi: null, jensenShannon: null, wasserstein: null };
    expect(ml.numericDrift(reference, [NaN])).toMatchObject({ ...none, missingRate: 1 });
    expect(ml.numericDrift(throughJson(ml.summariseNumbers([NaN])), [1])).toMatchObject(none);
    expect(ml.categoricalDrift(ml.summariseCategories(['AA']), [])).toMatchObject(none);
  });

  test('names new categories', () => {
    const drift = ml.categoricalDrift(ml.summariseCategories(['AA', 'UA', null]), [
      'AA',
      'ZZ',
      'ZZ',
      'YY',
      undefined,
    ]);
    expect(drift).toMatchObject({ unseenRate: 0.75, unseen: ['ZZ', 'YY'] });
    expect(drift.missingRate).toBeCloseTo(0.2);
  });

  test('performance estimated without outcomes is close to the real one', () => {
    const { labels, logOdds } = outcomes(30_000);
    const probabilities = logOdds.map(ml.sigmoid);
    const [estimated, real] = [
      ml.estimatePerformance(probabilities, 0.4),
      ml.evaluate(labels, probabilities, 0.4),
    ];
    for (const name of ['aucRoc', 'brier', 'f1', 'accuracy'])
      expect(Math.abs(estimated[name] - real[name]), name).toBeLessThan(0.01);
    expect(ml.estimatePerformance([0.3, 0.3, 0.3], 0.5).aucRoc).toBeCloseTo(0.5, 12);
  });
});
