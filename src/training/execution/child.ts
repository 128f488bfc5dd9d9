// The entry point of a training process.
import { on } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import type { Order, Report } from './messages.js';

// A terminal or service manager signals the whole process group. What follows is for the parent to decide.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
new Worker(new URL('watchdog.js', import.meta.url), { workerData: Number(process.argv[2]), execArgv: [] });

const orders = on(process, 'message') as AsyncIterable<[Order]>;
// When memory runs out, Linux should end this process rather than the one that serves.
await writeFile('/proc/self/oom_score_adj', '1000').catch(() => undefined);

const { carryOut } = await import('./perform-task.js');
for await (const [order] of orders) {
  const failure = await carryOut(order, (journal) => process.send!({ journal } satisfies Report));
  process.send!({ ended: true, failure } satisfies Report);
}
