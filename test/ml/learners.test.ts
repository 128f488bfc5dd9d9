import { describe, expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import {
  datasetOf,
  largestGap,
  MODEL_TYPES,
  syntheticDataset,
  throughJson,
  trainAndTest,
} from './synthetic.ts';

const dataset = syntheticDataset(4000);
const { train, test: holdout } = trainAndTest(dataset);
const raw = ml.rawRows(dataset, holdout);
const fit = (modelType, hyperparameters = {}, extra = {}, options = {}) =>
  ml.fitModel(dataset, train, { modelType, hyperparameters, seed: 7, ...extra }, options);

describe.each(MODEL_TYPES)('%s', (modelType) => {
  test('learns, and ranks the real signal first and the noise low', async () => {
    const model = await fit(modelType);
    const scores = await ml.scoreRows(model, dataset, holdout);
    expect(ml.aucRoc(ml.labelsOf(dataset, holdout), scores)).toBeGreaterThan(0.75);
    const names = model.importances.map(({ name }) => name);
    expect(names[0]).toBe('signal');
    expect(names.indexOf('noise0')).toBeGreaterThan(names.indexOf('gappy'));
    expect(names).not.toContain('constant');
    expect(model.importances.reduce((sum, { importance }) => sum + importance, 0)).toBeCloseTo(1, 9);
  });

  test.each([{}, { pca: { components: 4 } }, { scaling: 'minmax', maxCategories: 40 }])(
    'scores the same after JSON and in ONNX, and its contributions add up, with %j',
    async (transforms) => {
      const model = await fit(modelType, {}, { transforms });
      const scores = await ml.scoreRows(model, dataset, holdout);
      const predictor = new ml.PipelineModel(throughJson(model));
      expect([...predictor.predict(raw)]).toEqual([...scores]);

      const scorer = await ml.OnnxScorer.load(ml.toOnnx(model), predictor.preprocessor.width);
      expect(largestGap(await scorer.score(predictor.preprocessor.apply(raw)), scores)).toBeLessThan(1e-5);
      await scorer.release();

      for (let i = 0; i < 20; i++) {
        const { base, contributions } = predictor.explain(ml.rawRows(dataset, holdout.subarray(i, i + 1)));
        expect(contributions.reduce((sum, value) => sum + value, base)).toBeCloseTo(scores[i], 6);
      }
    },
  );

  test('gives the same model on any number of threads', async () => {
    const large = syntheticDataset(20_000, { noiseColumns: 30 });
    const hyperparameters = {
      decisiontree: { maxDepth: 20 },
      randomforest: { numTrees: 24, maxDepth: 8 },
      gbt: { maxIter: 30, subsamplingRate: 0.7 },
      xgboost: { maxIter: 30, subsamplingRate: 0.7, colsampleBytree: 0.6 },
      logisticregression: { regParam: 0.001, elasticNetParam: 0.5 },
    }[modelType];
    const spec = { modelType, hyperparameters, balance: { method: 'weights' }, seed: 3 };
    const [alone, together] = await Promise.all(
      [1, 3].map((threads) => ml.fitModel(large, ml.allRows(large.rowCount), spec, { threads })),
    );
    expect(together).toEqual(alone);
  });

  const otherValues = {
    maxDepth: 2,
    maxBins: 4,
    minInstancesPerNode: 50,
    impurity: 'entropy',
    numTrees: 3,
    subsamplingRate: 0.5,
    featureSubsetStrategy: 'all',
    maxIter: 2,
    stepSize: 0.5,
    colsampleBytree: 0.5,
    alpha: 3,
    lambda: 30,
    gamma: 5,
    earlyStoppingRounds: 2,
    regParam: 0.5,
    elasticNetParam: 1,
  };
  test.each(Object.keys(ml.DEFAULT_HYPERPARAMETERS[modelType]))('%s has an effect', async (name) => {
    const usual = {
      forest: { numTrees: 10 },
      tree: {},
      linear: { regParam: 0.01 },
      boosting: { maxIter: 10 },
    }[ml.FAMILY_OF[modelType]];
    const [before, after] = [
      await fit(modelType, usual),
      await fit(modelType, { ...usual, [name]: otherValues[name] }),
    ];
    expect(after.learner).not.toEqual(before.learner);
  });

  test('never reads a row outside the training rows', async () => {
    const spoilt = syntheticDataset(4000);
    for (const row of holdout) {
      spoilt.labels[row] ^= 1;
      for (const values of spoilt.values) values[row] = 99;
    }
    const spec = { modelType, transforms: { pca: { components: 3 }, keepTop: 5 }, seed: 7 };
    expect(await ml.fitModel(spoilt, train, spec)).toEqual(await ml.fitModel(dataset, train, spec));
  });

  test('keeps label 1 as the positive class when it is the common one', async () => {
    const x = Array.from({ length: 200 }, (_, row) => row);
    const model = await ml.fitModel(
      datasetOf(
        { x },
        x.map((value) => Number(value >= 20)),
      ),
      ml.allRows(200),
      { modelType, seed: 1 },
    );
    const [low, high] = new ml.PipelineModel(model).predict(Float32Array.of(0, 150));
    expect(ml.probabilityOf(model.link, low)).toBeLessThan(0.3);
    expect(ml.probabilityOf(model.link, high)).toBeGreaterThan(0.9);
  });
});

test('another seed gives another forest', async () => {
  expect((await fit('randomforest', { numTrees: 3 }, { seed: 8 })).learner).not.toEqual(
    (await fit('randomforest', { numTrees: 3 })).learner,
  );
});

test('early stopping keeps the rounds that did best on the latest rows', async () => {
  const hyperparameters = { maxIter: 300, stepSize: 0.3, earlyStoppingRounds: 10 };
  const model = await fit('xgboost', hyperparameters);
  expect(model.fitted.rows).toBe(2700);
  const latest = train.subarray(2700);
  const lossAfter = async (maxIter) => {
    const spec = { modelType: 'xgboost', hyperparameters: { maxIter, stepSize: 0.3 }, seed: 7 };
    const scores = await ml.scoreRows(
      await ml.fitModel(dataset, train.subarray(0, 2700), spec),
      dataset,
      latest,
    );
    return ml.evaluate(ml.labelsOf(dataset, latest), scores.map(ml.sigmoid)).logLoss;
  };
  const rounds = model.learner.trees.roots.length;
  expect(rounds).toBeLessThan(60);
  for (const other of [rounds - 1, rounds + 1, rounds + 10])
    expect(await lossAfter(other)).toBeGreaterThan(await lossAfter(rounds));
});

test('balancing moves the scores to the chosen share', async () => {
  const natural = ml.countPositives(dataset.labels, train);
  for (const method of ['undersample', 'weights']) {
    const model = await fit('xgboost', { maxIter: 1 }, { balance: { method, positiveShare: 0.6 } });
    expect(ml.sigmoid(model.learner.trees.base)).toBeCloseTo(0.6, 3);
    expect(model.fitted).toEqual({
      positives: natural,
      rows: method === 'weights' ? 3000 : Math.round(natural / 0.6),
    });
  }
});

test('an L1 penalty sets useless coefficients to exactly zero', async () => {
  const { coefficients } = ml.coefficientsOf(
    await fit('logisticregression', { regParam: 0.02, elasticNetParam: 1 }),
  );
  const byName = Object.fromEntries(coefficients.map(({ name, coefficient }) => [name, coefficient]));
  expect(byName).toMatchObject({ noise0: 0, noise1: 0 });
  expect(byName.signal).toBeGreaterThan(0.5);
  expect(byName.gappy).toBeLessThan(0);
});

test('a tree prints as rules in raw units and the names of categories', async () => {
  const rows = Array.from({ length: 120 }, (_, row) => ({
    carrier: row % 3,
    wind: row % 4 === 3 ? NaN : 10 * (row % 4),
  }));
  const small = datasetOf(
    { 'carrier:category': rows.map(({ carrier }) => carrier), wind: rows.map(({ wind }) => wind) },
    rows.map(({ carrier, wind }) => Number(carrier === 1 && wind > 5)),
  );
  const spec = { modelType: 'decisiontree', transforms: { scaling: 'standard' }, seed: 1 };
  expect(
    ml.treeRules(await ml.fitModel(small, ml.allRows(120), spec), (_, code) => ['AA', 'B6', 'UA'][code]),
  ).toBe(
    [
      'if carrier in {AA, UA} or missing',
      '  probability 0.000 (80 rows)',
      'else',
      '  if wind <= 5 or missing',
      '    probability 0.000 (20 rows)',
      '  else',
      '    probability 1.000 (20 rows)',
    ].join('\n'),
  );
});

test('progress rises to 1, and a timer can cancel a fit that is under way', async () => {
  const fractions = [];
  await fit('gbt', { maxIter: 5 }, {}, { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions).toEqual([0.2, 0.4, 0.6, 0.8, 1, 1]);

  const controller = new AbortController();
  const onProgress = () => setTimeout(() => controller.abort(new Error('Cancelled.')));
  const options = { signal: controller.signal, onProgress, threads: 2 };
  await expect(fit('xgboost', { maxIter: 10_000 }, {}, options)).rejects.toThrow('Cancelled.');
});

test('refuses what it cannot fit, and says why', async () => {
  const spec = { modelType: 'xgboost', seed: 1 };
  const refusal = (columns, labels, extra) =>
    expect(ml.fitModel(datasetOf(columns, labels, extra), ml.allRows(3), spec)).rejects;
  await refusal({ x: [1, 2, 3] }, [0, 0, 0]).toThrow('0 of its 3 rows are positive');
  await refusal({ x: [1, 1, 1], y: [NaN, NaN, NaN] }, [0, 1, 0]).toThrow('No feature varies');
  await refusal({ x: [1, 2, 3] }, [0, 2, 1]).toThrow('Row 1 has the label 2');
  await refusal({ x: [1, 2, 3] }, [0, 1, 1], { weights: Float32Array.of(1, NaN, 1) }).toThrow(
    'Row 1 has the weight NaN',
  );
  await refusal({ 'x:category': [1, 2.5, 3] }, [0, 1, 1]).toThrow('Column x holds 2.5');
  await expect(fit('gbt', { lambda: 1 })).rejects.toThrow('lambda is not a hyperparameter of gbt');
  await expect(fit('gbt', { maxDepth: 31 })).rejects.toThrow('maxDepth must be a whole number from 1 to 30');
});

test('the memory estimate grows with the rows and knows the limit of WebAssembly', () => {
  const columns = Array.from({ length: 130 }, (_, i) => ({ name: `c${i}`, kind: 'numeric' }));
  const estimate = (rowCount) => ml.estimateFitMemory({ rowCount, columns }, { modelType: 'xgboost' }, 2);
  expect(estimate(12e6).bytes).toBeGreaterThan(12e6 * 130);
  expect(estimate(12e6).exceedsAddressSpace).toBe(false);
  expect(estimate(30e6).exceedsAddressSpace).toBe(true);
});
