import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { findEdges } from '#src/ml/trees/binning.js';
import { goesLeft, referenceRules, shapleyValues, treesOf } from './reference-trees.ts';
import { datasetOf, largestGap, syntheticDataset } from './synthetic.ts';

/** Few enough values in each column for every one to get its own bin, and more columns than one block holds. */
function smallProblem(seed, isWeighted) {
  const random = new ml.Random(seed);
  const rows = [...ml.allRows(150)];
  const columns = Array.from({ length: 2 + random.below(45) }, () => {
    const [levels, missingShare] = [2 + random.below(12), random.below(2) * 0.3];
    return rows.map(() => (random.next() < missingShare ? NaN : random.below(levels) - 2));
  });
  const labels = rows.map((row) =>
    Number(random.next() < (columns[0][row] > -1 !== columns.at(-1)[row] > 0 ? 0.7 : 0.2)),
  );
  // Halves and doubles that average 1, so that scaling them changes nothing.
  const weights = rows.map((row) => (isWeighted ? [0.5, 0.5, 2][row % 3] : 1));
  const named = Object.fromEntries(columns.map((values, i) => [`x${i}`, values]));
  return {
    rows,
    columns,
    labels,
    weights,
    dataset: datasetOf(named, labels, { weights: Float32Array.from(weights) }),
  };
}

const treeSettings = {
  maxDepth: fc.integer({ min: 1, max: 4 }),
  minInstancesPerNode: fc.constantFrom(1, 3, 10),
};
const boosting = { maxIter: fc.constant(3), stepSize: fc.constantFrom(0.1, 0.6) };
const penalties = {
  alpha: fc.constantFrom(0, 0.7),
  lambda: fc.constantFrom(0, 1, 5),
  gamma: fc.constantFrom(0, 1.5),
};

test.each([
  ['decisiontree', { ...treeSettings, impurity: fc.constantFrom('gini', 'entropy') }],
  ['gbt', { ...treeSettings, ...boosting }],
  ['xgboost', { ...treeSettings, ...boosting, ...penalties }],
])('%s takes the best split at every node, and gives every leaf its value', async (modelType, settings) => {
  const property = fc.asyncProperty(
    fc.nat(),
    fc.boolean(),
    fc.record(settings),
    async (seed, isWeighted, hyperparameters) => {
      const { rows, columns, labels, weights, dataset } = smallProblem(seed, isWeighted);
      const model = await ml.fitModel(dataset, ml.allRows(rows.length), { modelType, hyperparameters, seed });
      const { maxDepth, gamma = 0, stepSize = 1 } = hyperparameters;
      const isBoosted = modelType !== 'decisiontree';
      const slack = modelType === 'xgboost' ? 1e-3 : 0;
      const scores = rows.map(() => model.learner.trees.base);

      expect(treesOf(model)).not.toHaveLength(0);
      for (const tree of treesOf(model)) {
        const chances = scores.map((score) => (isBoosted ? ml.sigmoid(score) : 0));
        const curvatures = chances.map((chance, row) => weights[row] * chance * (1 - chance));
        const gradients = chances.map((chance, row) => weights[row] * (labels[row] - chance));
        const rules = referenceRules({
          ...hyperparameters,
          gradients,
          weights: modelType === 'xgboost' ? curvatures : weights,
        });
        const check = (node, here, depth) => {
          const bestGain = depth < maxDepth ? rules.bestGain(here, columns, slack) : -Infinity;
          if (!node.left) {
            expect(bestGain).toBeLessThan(gamma + 1e-3);
            expect(node.value).toBeCloseTo(
              stepSize * rules.leafValue(here, isBoosted ? curvatures : weights),
              3,
            );
            return here.forEach((row) => (scores[row] += node.value));
          }
          expect(depth).toBeLessThan(maxDepth);
          const values = columns[node.feature];
          expect(rules.gainOf(here, values, node, -slack)).toBeGreaterThan(Math.max(bestGain, gamma) - 1e-3);
          check(
            node.left,
            here.filter((row) => goesLeft(node, values[row])),
            depth + 1,
          );
          check(
            node.right,
            here.filter((row) => !goesLeft(node, values[row])),
            depth + 1,
          );
        };
        check(tree, rows, 0);
      }
      expect(largestGap(await ml.scoreRows(model, dataset, ml.allRows(rows.length)), scores)).toBeLessThan(
        1e-9,
      );
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 15 });
});

test('a forest tree that sees all features is the decision tree of its bootstrap', async () => {
  // With each row a hundred times over, any bootstrap is close to the rows themselves.
  const cells = Array.from({ length: 40_000 }, (_, row) => [
    row % 4,
    (row >> 2) % 5 || NaN,
    (row >> 6) % 3,
    row % 7,
    row % 11,
  ]);
  const labels = cells.map(([a, b]) => Number(a === 3 || (a > 0 && !(b < 3))));
  const dataset = datasetOf(
    Object.fromEntries([0, 1, 2, 3, 4].map((i) => [`x${i}`, cells.map((cell) => cell[i])])),
    labels,
  );
  const rows = ml.allRows(cells.length);
  const hyperparameters = { numTrees: 3, featureSubsetStrategy: 'all', subsamplingRate: 0.5 };
  const model = await ml.fitModel(dataset, rows, { modelType: 'randomforest', hyperparameters, seed: 1 });
  expect(largestGap(await ml.scoreRows(model, dataset, rows), labels)).toBe(0);
  expect(model.importances.slice(2).map(({ importance }) => importance)).toEqual([0, 0, 0]);
  expect(treesOf(model)).toHaveLength(hyperparameters.numTrees);
  for (const { cover } of treesOf(model)) expect(Math.abs(cover - 20_000)).toBeLessThan(600);
});

test('rows that a round does not draw still get its step', async () => {
  const x = Array.from({ length: 20_000 }, (_, row) => row % 2);
  const dataset = datasetOf(
    { x },
    x.map((value, row) => Number(row % 20 < (value ? 16 : 4))),
  );
  const hyperparameters = { maxIter: 60, stepSize: 0.1, subsamplingRate: 0.3 };
  const model = await ml.fitModel(dataset, ml.allRows(x.length), {
    modelType: 'xgboost',
    hyperparameters,
    seed: 1,
  });
  expect(
    largestGap(new ml.PipelineModel(model).predict(Float32Array.of(0, 1)).map(ml.sigmoid), [0.2, 0.8]),
  ).toBeLessThan(0.01);
});

test('the rows that the engine counts in a leaf are those that its thresholds send there', async () => {
  const extremes = fc.constantFrom(
    NaN,
    0,
    -0,
    1,
    Math.fround(1 + 2 ** -23),
    Infinity,
    3e38,
    -3e38,
    -Infinity,
  );
  const column = fc.array(fc.oneof(fc.float(), extremes), { minLength: 300, maxLength: 300 });
  const property = fc.asyncProperty(column, fc.integer({ min: 2, max: 256 }), async (x, maxBins) => {
    const labels = x.map((_, row) => Number(row % 3 === 0));
    const spec = { modelType: 'decisiontree', hyperparameters: { maxDepth: 30, maxBins }, seed: 1 };
    const dataset = datasetOf({ x }, labels);
    const check = (node, values) => {
      expect(node.cover).toBe(values.length);
      if (!node.left) return;
      check(
        node.left,
        values.filter((value) => goesLeft(node, value)),
      );
      check(
        node.right,
        values.filter((value) => !goesLeft(node, value)),
      );
    };
    const model = await ml.fitModel(dataset, ml.allRows(300), spec);
    check(treesOf(model)[0], [...new ml.Preprocessor(model.preprocessor).apply(dataset.values[0])]);
  });
  await fc.assert(property, { seed: 2, numRuns: 25 });
});

test('bins hold about as many rows each, and a rare value keeps its own', () => {
  const skewed = Float32Array.from({ length: 100_000 }, (_, row) => Math.exp(row / 10_000));
  const edges = findEdges([{ values: skewed }], 10, 0);
  expect(largestGap(edges.map(Math.log), [1, 2, 3, 4, 5, 6, 7, 8, 9])).toBeLessThan(0.01);
  const rare = new Float32Array(100_000).fill(1, 77_777, 77_778);
  expect([...findEdges([{ values: rare }], 32, 0)]).toEqual([0.5]);
});

test.each([
  ['xgboost', { maxIter: 4, maxDepth: 7 }],
  ['randomforest', { numTrees: 3, maxDepth: 14 }],
])('contributions of %s are the Shapley values', async (modelType, hyperparameters) => {
  const dataset = syntheticDataset(600, { noiseColumns: 0 });
  const model = await ml.fitModel(dataset, ml.allRows(600), { modelType, hyperparameters, seed: 1 });
  const predictor = new ml.PipelineModel(model);
  const trees = treesOf(model);
  for (let row = 0; row < 10; row++) {
    const raw = ml.rawRows(dataset, Int32Array.of(row));
    const byTree = trees.map((tree) => shapleyValues(tree, predictor.preprocessor.apply(raw)));
    const expected = byTree[0].map(
      (_, i) => byTree.reduce((sum, values) => sum + values[i], 0) / (hyperparameters.numTrees ?? 1),
    );
    // The last column is the constant one.
    expect(largestGap(predictor.explain(raw).contributions, [...expected, 0])).toBeLessThan(1e-10);
  }
});
