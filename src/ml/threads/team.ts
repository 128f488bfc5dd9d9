import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { sharedIntegers } from '../dataset.js';
import type { JobName, JOBS } from './loops.js';
import { FINISHED, type Order, type Outcome, POSTED, waitForChange, work } from './protocol.js';

export interface RunOptions {
  /** By default one for each core, or fewer for little data. Results do not depend on it. */
  threads?: number;
  signal?: AbortSignal;
  /** The share of the work that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** About how long the event loop waits while the calling thread works. */
const TURN_MS = 50;
/** A thread with less of the matrix than this takes longer to start than it saves. */
const CELLS_PER_THREAD = 200_000;

export function threadsFor(cellCount: number, threads?: number): number {
  return Math.max(1, threads ?? Math.min(availableParallelism(), Math.floor(cellCount / CELLS_PER_THREAD)));
}

type Job<Name extends JobName> = (typeof JOBS)[Name];

/**
 * The calling thread and its workers, for loops whose items take microseconds. A task pool would send a message
 * through the event loop for each item; here threads take items from a shared counter.
 */
export class Team {
  private readonly counters = sharedIntegers(3);
  private readonly members: { worker: Worker; port: MessagePort }[];
  private context: object | undefined;
  private tickets = 0;
  private turnStarted = performance.now();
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

  /** Lends a team that suits a matrix of `cellCount` values, and ends its threads afterwards. */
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
   * Runs items 0 to `count` − 1 of a job, and returns their results in order. `args` is copied to each thread
   * every time, `context` only when it is another object than last time. Calls must not overlap.
   */
  async map<Name extends JobName>(
    job: Name,
    context: Parameters<Job<Name>>[0],
    args: Parameters<Job<Name>>[1],
    count: number,
  ): Promise<ReturnType<Job<Name>>[]> {
    await this.checkpoint();
    const order: Order = { job, args, firstTicket: this.tickets, count };
    this.tickets += count;
    if (count > 1) this.post(order, context);

    const outcomes = work(this.counters, order, context, 0);
    Atomics.add(this.counters, FINISHED, outcomes.length);
    for (let finished; (finished = Atomics.load(this.counters, FINISHED)) < this.tickets;) {
      if (!waitForChange(this.counters, FINISHED, finished, TURN_MS)) await this.yieldTurn();
    }
    const theirs = this.members.flatMap(
      ({ port }) => (receiveMessageOnPort(port)?.message ?? []) as Outcome[],
    );

    const results = new Array<ReturnType<Job<Name>>>(count);
    for (const outcome of [...outcomes, ...theirs]) {
      if ('error' in outcome) throw outcome.error;
      results[outcome.index] = outcome.value as ReturnType<Job<Name>>;
    }
    return results;
  }

  /** Lets timers and messages run now and then, and throws if the work was cancelled. */
  async checkpoint(): Promise<void> {
    if (performance.now() - this.turnStarted > TURN_MS) await this.yieldTurn();
    this.signal?.throwIfAborted();
  }

  private post(order: Order, context: object): void {
    const message = context === this.context ? order : { ...order, context };
    this.context = context;
    for (const { port } of this.members) port.postMessage(message);
    Atomics.add(this.counters, POSTED, 1);
    Atomics.notify(this.counters, POSTED);
  }

  private async yieldTurn(): Promise<void> {
    await setImmediate();
    this.turnStarted = performance.now();
    if (this.failure) throw this.failure;
  }
}
