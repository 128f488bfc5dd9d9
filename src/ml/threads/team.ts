import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { sharedIntegers } from '../dataset.js';
import type { OnProgress } from '../progress.js';
import type { LoopName, LOOPS } from './loops.js';
import { FINISHED, type ItemResult, type LoopRequest, POSTED, runItems, waitForChange } from './protocol.js';

export interface RunOptions {
  /** By default one for each core, or fewer for little data. Results do not depend on it. */
  threads?: number;
  signal?: AbortSignal;
  onProgress?: OnProgress;
}

/** About how long the calling thread works before it lets the event loop run. */
const YIELD_MS = 50;
/** A thread that gets fewer of the matrix's values than this takes longer to start than it saves. */
const CELLS_PER_THREAD = 200_000;

export function threadsFor(cellCount: number, threads?: number): number {
  return Math.max(1, threads ?? Math.min(availableParallelism(), Math.floor(cellCount / CELLS_PER_THREAD)));
}

type Loop<Name extends LoopName> = (typeof LOOPS)[Name];

/**
 * A thread team, as in OpenMP: the calling thread and its workers run parallel loops together. An item may take only
 * microseconds, so threads claim items from a shared counter. A task pool would send a message for each.
 */
export class Team {
  private readonly counters = sharedIntegers(3);
  private readonly members: { worker: Worker; port: MessagePort }[];
  private context: object | undefined;
  private tickets = 0;
  private lastYieldAt = performance.now();
  private failure: Error | undefined;

  private constructor(
    readonly size: number,
    private readonly signal?: AbortSignal,
  ) {
    this.members = Array.from({ length: size - 1 }, (_, index) => {
      const { port1: port, port2 } = new MessageChannel();
      const worker = new Worker(new URL('./worker.js', import.meta.url), {
        workerData: { counters: this.counters, port: port2, thread: index + 1 },
        transferList: [port2],
        execArgv: [],
      });
      worker.on('error', (error) => (this.failure = error));
      return { worker, port };
    });
  }

  /** Calls `use` with a team sized for a matrix of `cellCount` values, and ends its threads afterwards. */
  static async run<T>(cellCount: number, options: RunOptions, use: (team: Team) => Promise<T>): Promise<T> {
    options.signal?.throwIfAborted();
    const team = new Team(threadsFor(cellCount, options.threads), options.signal);
    try {
      return await use(team);
    } finally {
      for (const { port } of team.members) port.close();
      await Promise.all(team.members.map(({ worker }) => worker.terminate()));
    }
  }

  /**
   * Runs items 0 to `count` − 1 of a loop, and returns their results in order. `args` is copied to each thread on every
   * call, and `context` only when it is a different object from last time. Calls must not overlap.
   */
  async map<Name extends LoopName>(
    loop: Name,
    context: Parameters<Loop<Name>>[0],
    args: Parameters<Loop<Name>>[1],
    count: number,
  ): Promise<ReturnType<Loop<Name>>[]> {
    await this.checkpoint();
    const request: LoopRequest = { loop, args, firstTicket: this.tickets, count };
    this.tickets += count;
    if (count > 1) this.post(request, context);

    const items = runItems(this.counters, request, context, 0);
    Atomics.add(this.counters, FINISHED, items.length);
    for (let finished; (finished = Atomics.load(this.counters, FINISHED)) < this.tickets;) {
      if (!waitForChange(this.counters, FINISHED, finished, YIELD_MS)) await this.yieldToEventLoop();
    }
    const ofWorkers = this.members.flatMap(
      ({ port }) => (receiveMessageOnPort(port)?.message ?? []) as ItemResult[],
    );

    const results = new Array<ReturnType<Loop<Name>>>(count);
    for (const item of [...items, ...ofWorkers]) {
      if ('error' in item) throw item.error;
      results[item.index] = item.value as ReturnType<Loop<Name>>;
    }
    return results;
  }

  /** Lets timers and messages run now and then, and throws if the work was cancelled. */
  async checkpoint(): Promise<void> {
    if (performance.now() - this.lastYieldAt > YIELD_MS) await this.yieldToEventLoop();
    this.signal?.throwIfAborted();
  }

  private post(request: LoopRequest, context: object): void {
    const message = context === this.context ? request : { ...request, context };
    this.context = context;
    for (const { port } of this.members) port.postMessage(message);
    Atomics.add(this.counters, POSTED, 1);
    Atomics.notify(this.counters, POSTED);
  }

  private async yieldToEventLoop(): Promise<void> {
    await setImmediate();
    this.lastYieldAt = performance.now();
    if (this.failure) throw this.failure;
  }
}
