import fc from 'fast-check';
import { expect, test } from 'vitest';
import { completeHyperparameters } from '#src/ml/hyperparameters.js';
import * as ml from '#src/ml/index.js';
import { Team } from '#src/ml/threads/team.js';
import { bundle } from '#src/ml/trees/bundles.js';
import { shouldFitConcurrently } from '#src/ml/trees/concurrent-fits.js';
import { TreeLearner } from '#src/ml/trees/tree-learner.js';
import { datasetOf } from './synthetic.ts';

test('bundling keeps the features in order, and gives every mix of bins its own byte', () => {
  const binCounts = fc.array(fc.oneof(fc.integer({ min: 2, max: 9 }), fc.integer({ min: 2, max: 256 })), {
    minLength: 1,
    maxLength: 300,
    size: 'max',
  });
  const property = fc.property(binCounts, (counts) => {
    const blocks = bundle(counts);
    expect(blocks.flatMap(({ digits }) => digits.map(({ feature }) => feature))).toEqual([...counts.keys()]);
    for (const { codeCounts, digits } of blocks) {
      const products = codeCounts.map(() => 1);
      for (const { feature, lane, step } of digits) {
        expect(step).toBe(products[lane]);
        products[lane] *= counts[feature];
      }
      expect(codeCounts).toEqual(products);
      expect(Math.max(...codeCounts)).toBeLessThanOrEqual(256);
      expect(codeCounts.length).toBeLessThanOrEqual(16);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
  expect(bundle([3, 200, 3, 3, 3, 3]).map(({ codeCounts }) => codeCounts)).toEqual([[243, 200]]);
});

const settings = (...all) => all.map((given) => completeHyperparameters('xgboost', given));

test('fits run side by side only if each thread then has work to the end', () => {
  const depths = (...all) => settings(...all.map((maxDepth) => ({ maxDepth })));
  expect(shouldFitConcurrently(depths(4, 6, 8), 2)).toBe(true);
  expect(shouldFitConcurrently(depths(4, 6, 8), 8)).toBe(false);
  expect(shouldFitConcurrently(depths(8), 2)).toBe(false);
  expect(shouldFitConcurrently(settings({ maxIter: 500 }, { maxIter: 20 }), 2)).toBe(false);
});

test('the trees do not depend on how rows are laid out, or on how threads share the work', async () => {
  const random = new ml.Random(1);
  const rows = [...ml.allRows(9000)];
  // More lanes than one panel holds, and columns that are alike, so that splits tie.
  const columns = Array.from({ length: 260 }, (_, column) =>
    rows.map(() => (random.next() < 0.1 ? NaN : random.below([2, 250, 5, 60, 250][column % 5]))),
  );
  columns[250] = columns[0];
  const labels = rows.map((row) =>
    Number(random.next() < (columns[0][row] + columns[257][row] > 2 ? 0.7 : 0.2)),
  );
  const { values } = datasetOf(Object.fromEntries(columns.map((column, i) => [`x${i}`, column])), labels);
  const matrix = {
    columns: values.map((column) => ({ values: column })),
    labels: Uint8Array.from(labels),
    weights: new Float32Array(rows.length).fill(1),
  };
  const fits = settings(
    { maxIter: 4, maxDepth: 5 },
    { maxIter: 8, maxDepth: 4, colsampleBytree: 0.4, subsamplingRate: 0.8 },
    { maxIter: 5, maxDepth: 3 },
  );
  const grow = (threads, maxBytes) =>
    Team.run(0, { threads }, async (team) => {
      const learner = await TreeLearner.create(team, matrix, 'xgboost', fits, maxBytes);
      const fitted = await learner.fitAll({ seed: 1, onProgress: () => {} });
      return { fitted, ...learner.workspace };
    });

  const alone = await grow(1);
  const sideBySide = await grow(2);
  const together = await grow(2, sideBySide.bytes - 1);
  const cramped = await grow(2, together.bytes - 1);
  expect(alone.panels.length).toBeGreaterThan(1);
  expect([sideBySide, together].map(({ scores }) => scores.length)).toEqual([3, 1]);
  expect(cramped.laneCopies).toEqual([]);
  for (const { fitted } of [sideBySide, together, cramped]) expect(fitted).toEqual(alone.fitted);
  expect(alone.fitted[0].gains[0]).toBeGreaterThan(0);
  expect(alone.fitted[0].gains[250]).toBe(0);
  await expect(grow(2, cramped.bytes - 1)).rejects.toThrow('exceed');
});
