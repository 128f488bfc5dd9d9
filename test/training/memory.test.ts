import os from 'node:os';
import { afterEach, expect, test, vi } from 'vitest';
import { requireMemory } from '#src/training/data/memory.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';

const MEGABYTE = 2 ** 20;
const SIZE = { flights: 300_000, trainingRows: 80_000, otherRows: 20_000 };
const check = (limitMegabytes = 0) =>
  requireMemory(checkedExperiment({ name: 'trial' }), SIZE, limitMegabytes);

function stubMegabytes({ total, container }) {
  vi.spyOn(os, 'freemem').mockReturnValue(100 * MEGABYTE);
  vi.spyOn(os, 'totalmem').mockReturnValue(total * MEGABYTE);
  vi.spyOn(process, 'constrainedMemory').mockReturnValue(container && container * MEGABYTE);
}
afterEach(() => vi.restoreAllMocks());

test.each([0, undefined, 2 ** 44])(
  'little free memory stops no run, with a container limit of %s',
  (container) => {
    stubMegabytes({ total: 8192, container });
    expect(() => check()).not.toThrow();
  },
);

test.each([
  { total: 8192, container: 500 },
  { total: 500, container: 2 ** 44 },
])('a run too large for %j is refused, with the setting that allows it', (memory) => {
  stubMegabytes(memory);
  let message = '';
  try {
    check();
  } catch (error) {
    message = error.message;
  }
  expect(message).toContain('450 MB are available');
  const advised = Number(/set FLIGHTCAST_TRAINING_MEMORY_MB to (\d+)/.exec(message)[1]);
  expect(() => check(advised)).not.toThrow();
  expect(() => check(advised - 1)).toThrow(/needs about/);
});
