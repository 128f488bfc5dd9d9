import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { syntheticDataset, throughJson } from './synthetic.ts';

const dataset = syntheticDataset(1500);
const rows = ml.allRows(1500);

describe('splits', () => {
  test('folds are disjoint, and test every row once unless they chain forward', () => {
    const folds = fc.record({
      method: fc.constantFrom('stratified', 'random'),
      numFolds: fc.integer({ min: 2, max: 7 }),
      seed: fc.nat(),
    });
    const property = fc.property(folds, (options) => {
      const all = Array.from({ length: options.numFolds }, (_, index) =>
        ml.foldOf(dataset, rows, options, index),
      );
      for (const fold of all) expect(Int32Array.of(...fold.train, ...fold.test).sort()).toEqual(rows);
      expect(Int32Array.from(all.flatMap((fold) => [...fold.test])).sort()).toEqual(rows);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });

  test('by time, nothing tested is earlier than anything learnt, whatever the order of the rows', () => {
    const backwards = { labels: new Uint8Array(8), periods: Int32Array.of(4, 4, 3, 3, 2, 2, 1, 1) };
    const fold = (numFolds, index) => {
      const split = ml.foldOf(
        backwards,
        ml.allRows(8),
        { method: 'time', numFolds, trainRatio: 0.5, seed: 1 },
        index,
      );
      return [split.train.join(''), split.test.join('')];
    };
    expect([fold(3, 0), fold(3, 2), fold(1, 0)]).toEqual([
      ['67', '45'],
      ['234567', '01'],
      ['4567', '0123'],
    ]);
  });

  test('a stratified split keeps the rate, and undersampling sets it', () => {
    const positives = ml.countPositives(dataset.labels, rows);
    const { train } = ml.splitRows(dataset, rows, { method: 'stratified', trainRatio: 0.8, seed: 3 });
    expect(ml.countPositives(dataset.labels, train)).toBe(Math.round(0.8 * positives));
    expect(ml.undersample(dataset.labels, rows, 1)).toHaveLength(2 * positives);
    const rare = ml.undersample(dataset.labels, rows, 1, 0.05);
    expect(ml.countPositives(dataset.labels, rare)).toBe(Math.round((1500 - positives) / 19));
  });
});

describe('grid search', () => {
  const specOf = (modelType, grid, extra = {}) => ({
    modelType,
    grid,
    folds: { method: 'stratified', numFolds: 2 },
    balance: { method: 'undersample' },
    seed: 5,
    ...extra,
  });

  test('expands every combination, in an order that does not depend on the keys', () => {
    const grid = { stepSize: [0.1, 0.2, 0.1], maxDepth: [3, 4], maxIter: 9 };
    expect(ml.gridSize(grid)).toBe(4);
    expect(ml.expandGrid(grid).map((point) => Object.values(point).join())).toEqual([
      '3,9,0.1',
      '3,9,0.2',
      '4,9,0.1',
      '4,9,0.2',
    ]);
  });

  test.each([
    ['randomforest', { numTrees: [3, 8], maxDepth: [2, 5, 9] }, 1, {}],
    ['decisiontree', { maxDepth: [1, 4, 12], maxBins: [4, 32] }, 2, {}],
    ['xgboost', { maxIter: [3, 12], maxDepth: [2, 4], subsamplingRate: 0.7, colsampleBytree: 0.6 }, 2, {}],
    ['xgboost', { maxIter: [3, 40], earlyStoppingRounds: [0, 3] }, 3, {}],
    ['gbt', { maxIter: [3, 12] }, 2, { transforms: { keepTop: 3 } }],
    ['logisticregression', { regParam: [0, 0.1], maxIter: [2, 50] }, 4, {}],
  ])(
    '%s %j takes %i fits a fold, and equals a fit of each point',
    async (modelType, grid, fitCount, extra) => {
      const spec = specOf(modelType, grid, extra);
      expect(ml.planSearch(spec).flatMap(({ fits }) => fits)).toHaveLength(2 * fitCount);
      const points = ml.searchPoints(spec);
      const scored = [];
      for (const task of throughJson(ml.planSearch(spec))) {
        const split = ml.foldOf(dataset, rows, { ...spec.folds, seed: 1 }, task.fold);
        const result = await ml.scoreSearchTask(dataset, split, throughJson(spec), task, {
          threads: 1 + task.fold,
        });
        expect(result.rows).toEqual(split.test);
        for (const { point, rawScores } of result.points) {
          const model = await ml.fitModel(dataset, split.train, { ...spec, hyperparameters: points[point] });
          expect([...rawScores]).toEqual([...(await ml.scoreRows(model, dataset, split.test))]);
          scored.push(`${task.fold} ${point}`);
        }
      }
      expect(scored.sort()).toEqual([0, 1].flatMap((fold) => points.map((_, point) => `${fold} ${point}`)));
    },
  );

  test('finds nothing in shuffled labels', async () => {
    const shuffled = syntheticDataset(12_000);
    new ml.Random(1).shuffle(shuffled.labels);
    const spec = specOf('xgboost', { maxIter: 30 });
    const split = ml.foldOf(shuffled, ml.allRows(12_000), { ...spec.folds, seed: 1 }, 0);
    const { points } = await ml.scoreSearchTask(shuffled, split, spec, ml.planSearch(spec)[0]);
    expect(Math.abs(ml.aucRoc(ml.labelsOf(shuffled, split.test), points[0].rawScores) - 0.5)).toBeLessThan(
      0.03,
    );
  });
});
