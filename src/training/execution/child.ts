// The entry point of a training process.
import { on } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { Worker } from 'node:worker_threads';
import type { TaskMessage, TaskRequest } from './messages.js';

// A terminal or service manager signals the whole process group. Ignore that: the parent ends this process.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => undefined);
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
new Worker(new URL('watchdog.js', import.meta.url), { workerData: Number(process.argv[2]), execArgv: [] });

const requests = on(process, 'message') as AsyncIterable<[TaskRequest]>;
// When memory runs out, Linux should end this process rather than the one that serves.
await writeFile('/proc/self/oom_score_adj', '1000').catch(() => undefined);

const { performTask } = await import('./perform-task.js');
for await (const [request] of requests) {
  const failure = await performTask(request, (journal) => process.send!({ journal } satisfies TaskMessage));
  process.send!({ ended: true, failure } satisfies TaskMessage);
}
