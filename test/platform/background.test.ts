import 'reflect-metadata';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it, vi } from 'vitest';
import { BackgroundService } from '#src/platform/background.service.js';
import { ProcessRole } from '#src/platform/config/process-role.js';

it('runs only the work of its role, and goes on after a failure', async () => {
  const background = new BackgroundService(ProcessRole.named('api'));
  const ran = [];
  for (const role of ['api', 'worker', 'any', 'api']) {
    background.run(role, 'fail', () => {
      ran.push(role);
      throw new Error('No luck');
    });
    await nextTurn();
  }
  expect(ran).toEqual(['api', 'any', 'api']);
});

it('never overlaps a task, waits for it when stopping, and then starts no more', async () => {
  const background = new BackgroundService(ProcessRole.named('all'));
  let finish;
  const work = vi.fn(() => new Promise((resolve) => (finish = resolve)));
  background.run('api', 'wait', work);
  background.run('api', 'wait', work);
  const stopped = background.stop().then(() => 'stopped');
  expect(await Promise.race([stopped, nextTurn('waiting')])).toBe('waiting');
  finish();
  await stopped;
  background.run('api', 'wait', work);
  await nextTurn();
  expect(work).toHaveBeenCalledTimes(1);
});
