import { setImmediate as nextTurn } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { Pacer } from '#src/platform/load/pacer.js';

afterEach(() => vi.useRealTimers());

test('bulk work starts in order, one piece in each turn of the event loop', async () => {
  const pacer = new Pacer(250);
  const started = [];
  for (const piece of [1, 2, 3]) void pacer.turn().then(() => started.push(piece));
  for (const expected of [[1], [1, 2], [1, 2, 3]]) {
    await nextTurn();
    expect(started).toEqual(expected);
  }
});

test('bulk work lets new connections in first, but not for ever', async () => {
  const pacer = new Pacer(250);
  const turnsUntilStart = async (connections) => {
    let [turns, isStarted] = [0, false];
    void pacer.turn().then(() => (isStarted = true));
    for (; !isStarted; turns++) {
      if (turns < connections) pacer.skipTurn();
      await nextTurn();
    }
    return turns;
  };
  expect(await turnsUntilStart(3)).toBe(4);
  expect(await turnsUntilStart(Infinity)).toBe(33);
});

test('bulk work waits here, where it counts, while the thread that it needs has a backlog', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  const pacer = new Pacer(250);
  let clear;
  const backlog = new Promise((resolve) => (clear = resolve));
  const turns = Array.from({ length: 40 }, () => pacer.turn(() => backlog));
  for (let turn = 0; turn < 50; turn++) await nextTurn();
  vi.advanceTimersByTime(300);
  expect(pacer.isBehind).toBe(true);
  clear();
  await Promise.all(turns);
  expect(pacer.isBehind).toBe(false);
});

test.each([
  [100, 300, true],
  [100, 200, false],
  [10, 5000, false],
])(
  'with %i pieces waiting for %i ms, being behind is %s until they are done',
  async (pieces, waitedMs, isBehind) => {
    vi.useFakeTimers({ toFake: ['performance'] });
    const pacer = new Pacer(250);
    const turns = Array.from({ length: pieces }, () => pacer.turn());
    vi.advanceTimersByTime(waitedMs);
    expect(pacer.isBehind).toBe(isBehind);
    await Promise.all(turns);
    expect(pacer.isBehind).toBe(false);
  },
);
