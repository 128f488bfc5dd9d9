import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { afterAll, beforeAll, test } from 'vitest';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { JobRepository } from '#src/platform/queue/job.repository.js';
import { QueueService } from '#src/platform/queue/queue.service.js';
import { createDatabase, query } from '../support/database.ts';
import { gate } from './fixture-service.ts';
import { postgresLink } from './postgres-link.ts';

const contexts = [];
let databaseUrl;

const kindOf = (name, retryLimit = 0) => ({ name, retryLimit, retryDelaySeconds: 0 });
const untilAborted = ({ signal }) => once(signal, 'abort').then(() => signal.throwIfAborted());

async function newProcess(url = databaseUrl) {
  const context = await openContext([], { databaseUrl: url });
  contexts.push(context);
  return { queue: context.get(QueueService), database: context.get(Database) };
}

beforeAll(async () => {
  databaseUrl = await createDatabase();
});
afterAll(() => Promise.all(contexts.map((context) => context.close())));

test.concurrent('processes that start together do each job once', async ({ expect }) => {
  const kind = kindOf('shared');
  const processes = await Promise.all([newProcess(), newProcess()]);
  const done = [];
  for (const { queue } of processes) queue.work(kind, async ({ data }) => done.push(data.index));
  const indexes = [...Array(20).keys()];
  await Promise.all(indexes.map((index) => processes[index % 2].queue.send(kind, { index })));
  await expect.poll(() => done.toSorted((a, b) => a - b)).toEqual(indexes);
});

test.concurrent('a job shares the fate of its transaction, and an id is taken once', async ({ expect }) => {
  const kind = kindOf('transactional');
  const { queue, database } = await newProcess();
  const id = randomUUID();
  const failing = database.transaction(async (transaction) => {
    await queue.send(kind, {}, { transaction, id });
    throw new Error('undone');
  });
  await expect(failing).rejects.toThrow('undone');
  expect(await queue.stateOf(kind, id)).toBeUndefined();
  expect(await database.transaction((transaction) => queue.send(kind, {}, { transaction, id }))).toBe(id);
  expect(await queue.send(kind, {}, { id })).toBeNull();
  expect(await queue.stateOf(kind, id)).toBe('waiting');
});

test.concurrent('a failing job is retried up to its limit', async ({ expect }) => {
  const kind = kindOf('failing', 1);
  const { queue } = await newProcess();
  const attempts = [];
  queue.work(kind, async ({ attempt, isLastAttempt }) => {
    attempts.push([attempt, isLastAttempt]);
    throw new Error('with a \0 that Postgres cannot store');
  });
  const id = await queue.send(kind, {});
  await expect.poll(() => queue.stateOf(kind, id)).toBe('failed');
  expect(attempts).toEqual([
    [1, false],
    [2, true],
  ]);
});

test.concurrent(
  'a job cut short by a shutdown goes to another worker, even with no retries',
  async ({ expect }) => {
    const kind = kindOf('interrupted');
    const [first, second] = await Promise.all([newProcess(), newProcess()]);
    first.queue.work(kind, untilAborted);
    const id = await first.queue.send(kind, {});
    await expect.poll(() => first.queue.stateOf(kind, id)).toBe('active');
    await first.queue.stopWorking();
    second.queue.work(kind, async () => undefined);
    await expect.poll(() => second.queue.stateOf(kind, id)).toBe('completed');
  },
);

test.concurrent('cancelling reaches the handler', async ({ expect }) => {
  const kind = kindOf('cancelled', 3);
  const { queue } = await newProcess();
  const signals = [];
  queue.work(kind, (job) => (signals.push(job.signal), untilAborted(job)));
  const id = await queue.send(kind, {});
  await expect.poll(() => signals.length).toBe(1);
  await queue.cancel(kind, id);
  await expect.poll(() => signals[0].aborted).toBe(true);
  expect(await queue.stateOf(kind, id)).toBe('cancelled');
});

test.concurrent('a job can be withdrawn unless a living worker holds it', async ({ expect }) => {
  const kind = kindOf('withdrawn');
  const { queue } = await newProcess();
  const [held, waiting] = [await queue.send(kind, {}, { leaseSeconds: 600 }), await queue.send(kind, {})];
  const silent = new JobRepository({ url: databaseUrl });
  await silent.claim(kind).finally(() => silent.close());
  const withdrawAfter = async (silence) => {
    await query(databaseUrl, 'UPDATE pgboss.job SET started_on = now() - $2::interval WHERE id = $1', [
      held,
      silence,
    ]);
    return [await queue.withdraw(kind, held), await queue.stateOf(kind, held)];
  };
  expect([await queue.withdraw(kind, waiting), await queue.stateOf(kind, waiting)]).toEqual([
    true,
    'cancelled',
  ]);
  expect(await withdrawAfter('9 minutes')).toEqual([false, 'active']);
  expect(await withdrawAfter('11 minutes')).toEqual([true, 'cancelled']);
});

test.concurrent("a silent worker's job is taken over, and its late word is ignored", async ({ expect }) => {
  const kind = kindOf('orphaned', 1);
  const { queue } = await newProcess();
  const id = await queue.send(kind, {});
  const silent = new JobRepository({ url: databaseUrl });
  const claim = await silent.claim(kind);
  await query(databaseUrl, "UPDATE pgboss.job SET started_on = now() - interval '1 minute' WHERE id = $1", [
    id,
  ]);
  const { handle, waiting, open } = gate();
  queue.work(kind, handle);
  await expect.poll(() => waiting[0]?.attempt).toBe(2);
  await silent.fail(claim, 'too late');
  await silent.close();
  open();
  await expect.poll(() => queue.stateOf(kind, id)).toBe('completed');
});

test.concurrent(
  'a job that ends during an outage is not done again, and work goes on after it',
  async ({ expect }) => {
    const kind = kindOf('outage', 3);
    const link = await postgresLink(databaseUrl);
    const [worker, sender] = await Promise.all([newProcess(link.url), newProcess()]);
    const { handle, waiting, open } = gate();
    worker.queue.work(kind, handle);
    const first = await sender.queue.send(kind, {});
    await expect.poll(() => waiting.length).toBe(1);
    link.cut();
    open();
    await expect(worker.queue.send(kind, {})).rejects.toThrow(/connect|ECONN|EPIPE/i);
    const second = await sender.queue.send(kind, {});
    link.mend();
    await expect.poll(() => sender.queue.stateOf(kind, second)).toBe('completed');
    expect(waiting.map(({ id }) => id)).toEqual([first, second]);
  },
);
