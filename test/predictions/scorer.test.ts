import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { BatchScorer } from '#src/models/batch-scorer.js';

/** Its one feature is the query itself, and each call ends when the test says so. */
function heldModel() {
  const calls = [];
  return {
    calls,
    features: { columns: ['x'], write: (query, _, rows, offset) => (rows[offset] = query) },
    rawScores: (rows) =>
      new Promise((resolve, reject) =>
        calls.push({ size: rows.length, end: () => resolve(rows.map((x) => 2 * x)), fail: reject }),
      ),
  };
}

test('flights go in a small call first and larger ones after, and each gets its own score', async () => {
  const [scorer, model] = [new BatchScorer(), heldModel()];
  const answers = Array.from({ length: 300 }, (_, query) => scorer.score(model, query));
  await nextTurn();
  expect(model.calls.map(({ size }) => size)).toEqual([32, 128, 128, 12]);

  const { backlog } = scorer;
  expect(backlog).toBeInstanceOf(Promise);
  for (const call of model.calls.slice(0, 2)) call.end();
  await backlog;
  expect(scorer.backlog).toBeUndefined();
  for (const call of model.calls.slice(2)) call.end();
  expect((await Promise.all(answers)).map(({ rawScore }) => rawScore)).toEqual(
    answers.map((_, query) => 2 * query),
  );
});

test('a failed call fails its own flights only', async () => {
  const [scorer, model] = [new BatchScorer(), heldModel()];
  const answers = Promise.allSettled(Array.from({ length: 33 }, (_, query) => scorer.score(model, query)));
  await nextTurn();
  model.calls[0].fail(new Error('Broken'));
  model.calls[1].end();
  expect((await answers).map(({ status }) => status)).toEqual([...Array(32).fill('rejected'), 'fulfilled']);
});
