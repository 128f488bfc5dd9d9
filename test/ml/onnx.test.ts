import { expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { treesOf } from './reference-trees.ts';
import { datasetOf, largestGap } from './synthetic.ts';

const x = Array.from({ length: 400 }, (_, row) => (row % 10 === 9 ? NaN : (row % 37) / 7));
const labels = x.map((value, row) => Number(Number.isNaN(value) || (row % 37) % 3 === 0));
const fit = (modelType, hyperparameters, column = x) =>
  ml.fitModel(datasetOf({ x: column }, labels), ml.allRows(x.length), {
    modelType,
    hyperparameters,
    seed: 1,
  });

async function gapToOnnx(model, values) {
  const inputs = Float32Array.from(values);
  const scorer = await ml.OnnxScorer.load(ml.toOnnx(model), 1);
  return largestGap(await scorer.score(inputs), new ml.PipelineModel(model).predict(inputs));
}

function neighbours(value) {
  const [bits] = new Int32Array(Float32Array.of(value).buffer);
  return [...new Float32Array(Int32Array.of(bits - 1, bits, bits + 1).buffer)];
}

test.each(['decisiontree', 'randomforest', 'gbt', 'xgboost'])(
  '%s agrees with ONNX on, just below and just above every threshold',
  async (modelType) => {
    const model = await fit(modelType, { maxDepth: 8 });
    const thresholdsOf = (node) =>
      node.left ? [node.threshold, ...thresholdsOf(node.left), ...thresholdsOf(node.right)] : [];
    const thresholds = [...new Set(treesOf(model).flatMap(thresholdsOf))];
    expect(thresholds.length).toBeGreaterThan(5);
    expect(
      await gapToOnnx(model, [NaN, Infinity, -Infinity, ...thresholds.flatMap(neighbours)]),
    ).toBeLessThan(1e-5);
  },
);

test('a value that was never missing in training goes the same way in both', async () => {
  const model = await fit(
    'xgboost',
    {},
    x.map((value) => value || 0),
  );
  expect(await gapToOnnx(model, [NaN])).toBeLessThan(1e-5);
});

test('trees without a split export too', async () => {
  const model = await fit('xgboost', { gamma: 1e6, maxIter: 2 });
  expect(treesOf(model).map(({ left }) => left)).toEqual([undefined, undefined]);
  expect(await gapToOnnx(model, [1, NaN])).toBeLessThan(1e-6);
  expect([...new ml.PipelineModel(model).explain(Float32Array.of(1)).contributions]).toEqual([0]);
});

test('a damaged graph, a released scorer and a newer format are refused', async () => {
  const model = await fit('decisiontree');
  const graph = ml.toOnnx(model);
  await expect(ml.OnnxScorer.load(graph.subarray(0, graph.length / 2), 1)).rejects.toThrow(/protobuf/i);
  const scorer = await ml.OnnxScorer.load(graph, 1);
  expect(await scorer.score(new Float32Array(0))).toHaveLength(0);
  await scorer.release();
  await expect(scorer.score(Float32Array.of(1))).rejects.toThrow('released');
  expect(() => new ml.PipelineModel({ ...model, version: 2 })).toThrow('format 2 needs a newer release');
});

test('calls to several models that overlap each get their own answer, and a failure stays with its call', async () => {
  const models = await Promise.all([fit('decisiontree'), fit('xgboost')]);
  const scorers = await Promise.all(models.map((model) => ml.OnnxScorer.load(ml.toOnnx(model), 1)));
  const all = Float32Array.from(x);
  const calls = Array.from({ length: 40 }, async (_, call) => {
    if (call === 7) return expect(ml.OnnxScorer.load(Uint8Array.of(1, 2, 3), 1)).rejects.toThrow(/protobuf/i);
    const inputs = all.subarray(call, 2 * call + 1);
    const expected = new ml.PipelineModel(models[call % 2]).predict(inputs);
    expect(largestGap(await scorers[call % 2].score(inputs), expected)).toBeLessThan(1e-5);
  });
  await Promise.all(calls);
});
