import { expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { assemble, pushLeaf, pushSplit, RECORD_LENGTH, RECORD_RIGHT } from '#src/ml/trees/ensemble.js';
import { TreeExplainer } from '#src/ml/trees/shap.js';
import { datasetOf, largestGap, MODEL_TYPES, syntheticDataset, trainAndTest } from '../../ml/synthetic.ts';
import { askPeers } from './peers.ts';

/** The numeric columns alone, so that both sides get the very same matrix. */
function numericDataset(rowCount, fill = NaN) {
  const { columns, values, labels } = syntheticDataset(rowCount, { noiseColumns: 3 });
  const kept = columns.flatMap(({ name }, column) =>
    name === 'constant' ? [] : [[name, values[column].map((value) => (Number.isNaN(value) ? fill : value))]],
  );
  return datasetOf(Object.fromEntries(kept), labels);
}

test('each learner has a hold-out ROC area at most 0.005 below its peer', async () => {
  const cases = [
    ['decisiontree', {}],
    ['decisiontree', { maxDepth: 8, impurity: 'entropy', minInstancesPerNode: 20 }],
    ['randomforest', {}],
    ['randomforest', { maxDepth: 12, numTrees: 60 }],
    ['gbt', {}],
    ['xgboost', {}],
    [
      'xgboost',
      { subsamplingRate: 0.8, colsampleBytree: 0.6, alpha: 1, lambda: 5, gamma: 0.5, minInstancesPerNode: 5 },
    ],
    ['logisticregression', {}],
  ];
  const [areas, calls] = [[], []];
  for (const [modelType, hyperparameters] of cases) {
    // These two peers take no missing values.
    const dataset = numericDataset(40_000, ['gbt', 'logisticregression'].includes(modelType) ? -4 : NaN);
    const split = ml.splitRows(dataset, ml.allRows(40_000), { method: 'time', trainRatio: 0.5, seed: 1 });
    const model = await ml.fitModel(dataset, split.train, { modelType, hyperparameters, seed: 1 });
    areas.push(ml.aucRoc(ml.labelsOf(dataset, split.test), await ml.scoreRows(model, dataset, split.test)));
    calls.push({
      model_type: modelType,
      settings: model.hyperparameters,
      width: dataset.columns.length,
      train: ml.rawRows(dataset, split.train),
      train_labels: ml.labelsOf(dataset, split.train),
      test: ml.rawRows(dataset, split.test),
      test_labels: ml.labelsOf(dataset, split.test),
    });
  }
  (await askPeers('holdout_area', calls)).forEach((theirs, i) => {
    expect(theirs).toBeGreaterThan(0.7);
    expect.soft(areas[i], JSON.stringify(cases[i])).toBeGreaterThan(theirs - 0.005);
  });
});

test("every graph passes the ONNX checker and scores the same in Python's onnxruntime", async () => {
  const dataset = syntheticDataset(3000);
  const split = trainAndTest(dataset);
  const [expected, calls] = [[], []];
  for (const modelType of MODEL_TYPES) {
    for (const transforms of [{}, { pca: { explainedVariance: 0.9 } }]) {
      const model = await ml.fitModel(dataset, split.train, { modelType, transforms, seed: 1 });
      const scores = await ml.scoreRows(model, dataset, split.test);
      expected.push([scores, scores.map((score) => ml.probabilityOf(model.link, score))]);
      const preprocessor = new ml.Preprocessor(model.preprocessor);
      const inputs = preprocessor.apply(ml.rawRows(dataset, split.test));
      calls.push({
        graph: Buffer.from(ml.toOnnx(model)).toString('base64'),
        inputs,
        width: preprocessor.width,
      });
    }
  }
  const outputs = (await askPeers('run_graph', calls)).flat();
  expected.flat().forEach((ours, i) => expect(largestGap(outputs[i], ours)).toBeLessThan(1e-5));
});

test('logistic coefficients agree, with each penalty, one-hot columns and weights', async () => {
  const cases = [
    [numericDataset(3000), 0, 0],
    [syntheticDataset(3000), 0.01, 0],
    [syntheticDataset(3000), 0.01, 0.5],
    [numericDataset(3000), 0.01, 1],
  ];
  const [ours, calls] = [[], []];
  for (const [{ columns, ...rest }, regParam, elasticNetParam] of cases) {
    const weights = Float32Array.from(rest.labels, (_, row) => 1 + (row % 3));
    const dataset = {
      ...rest,
      weights,
      columns: columns.map(({ name, kind }) => ({ name, kind: kind.replace('rate', 'category') })),
    };
    const spec = { modelType: 'logisticregression', hyperparameters: { regParam, elasticNetParam }, seed: 1 };
    const { learner, preprocessor } = await ml.fitModel(dataset, ml.allRows(3000), spec);
    ours.push([...learner.linear.coefficients, learner.linear.intercept]);
    const values = new ml.Preprocessor(preprocessor).apply(ml.rawRows(dataset, ml.allRows(3000)));
    calls.push({
      values,
      width: values.length / 3000,
      labels: dataset.labels,
      weights,
      strength: regParam,
      l1_share: elasticNetParam,
    });
  }
  (await askPeers('logistic_coefficients', calls)).forEach((theirs, i) =>
    expect(largestGap(ours[i], theirs)).toBeLessThan(1e-4),
  );
});

test('principal components agree', async () => {
  const base = numericDataset(2000, 0).values;
  const mixed = base.map((values, column) =>
    values.map((value, row) => value + column * base[0][row] + base[2][row]),
  );
  const dataset = datasetOf(
    { ...mixed },
    mixed[0].map((_, row) => row % 2),
  );
  const raw = ml.rawRows(dataset, ml.allRows(2000));
  const sizes = [{ components: 4 }, { explainedVariance: 0.9 }];
  const calls = sizes.map((size) => ({ values: raw, width: mixed.length, size: Object.values(size)[0] }));
  for (const [i, theirs] of (await askPeers('principal_components', calls)).entries()) {
    const spec = { modelType: 'decisiontree', transforms: { pca: sizes[i] }, seed: 1 };
    const { preprocessor } = await ml.fitModel(dataset, ml.allRows(2000), spec);
    expect(largestGap(preprocessor.projection.explainedVariance, theirs.explainedVariance)).toBeLessThan(
      1e-6,
    );
    expect(largestGap(preprocessor.projection.components.flat(), theirs.components)).toBeLessThan(1e-5);
    expect(largestGap(new ml.Preprocessor(preprocessor).apply(raw), theirs.projected)).toBeLessThan(1e-4);
  }
});

/** XGBoost goes left below a threshold, and we go left up to one. */
function floatBelow(value) {
  const [bits] = new Int32Array(Float32Array.of(value).buffer);
  return value === 0 ? -1e-45 : new Float32Array(Int32Array.of(bits - Math.sign(value)).buffer)[0];
}

function recordsOf(tree, node = 0, records = []) {
  const [value, cover, start] = [tree.split_conditions[node], tree.sum_hessian[node], records.length];
  if (tree.left_children[node] < 0) {
    pushLeaf(records, { value, cover });
    return records;
  }
  const missingLeft = tree.default_left[node] === 1;
  pushSplit(records, {
    feature: tree.split_indices[node],
    threshold: floatBelow(value),
    missingLeft,
    value: 0,
    cover,
    gain: 0,
  });
  recordsOf(tree, tree.left_children[node], records);
  records[start + RECORD_RIGHT] = (records.length - start) / RECORD_LENGTH;
  return recordsOf(tree, tree.right_children[node], records);
}

test("contributions equal XGBoost's on its own model", async () => {
  const dataset = numericDataset(5000);
  const width = dataset.columns.length;
  const values = ml.rawRows(dataset, ml.allRows(5000));
  const [{ trees, contributions }] = await askPeers('explained_booster', [
    { values, width, labels: dataset.labels, explained_rows: 50 },
  ]);
  const explainer = new TreeExplainer(
    assemble(
      trees.map((tree) => Float32Array.from(recordsOf(tree))),
      0,
      false,
    ),
    width,
  );
  expect(contributions).toHaveLength(50);
  contributions.forEach((theirs, row) => {
    const ours = explainer.contributions(values.subarray(row * width, (row + 1) * width));
    expect(largestGap(ours, theirs.slice(0, width))).toBeLessThan(1e-5);
  });
});
