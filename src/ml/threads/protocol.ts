import { JOBS, type JobName } from './loops.js';

// Places in the counters that a team shares.
export const POSTED = 0;
const NEXT_TICKET = 1;
export const FINISHED = 2;

/** Tickets never repeat, so a thread that wakes late cannot take an item of a later order for this one. */
export interface Order {
  job: JobName;
  /** Absent when it is that of the order before. */
  context?: object;
  args: unknown;
  firstTicket: number;
  count: number;
}

export type Outcome = { index: number; value: unknown } | { index: number; error: unknown };

type AnyJob = (context: unknown, args: unknown, index: number, thread: number) => unknown;

/** Does items of the order until none is left to take. */
export function work(counters: Int32Array, order: Order, context: unknown, thread: number): Outcome[] {
  const outcomes: Outcome[] = [];
  for (;;) {
    const ticket = Atomics.load(counters, NEXT_TICKET);
    const index = ticket - order.firstTicket;
    if (index >= order.count) return outcomes;
    if (Atomics.compareExchange(counters, NEXT_TICKET, ticket, ticket + 1) !== ticket) continue;
    try {
      outcomes.push({ index, value: (JOBS[order.job] as AnyJob)(context, order.args, index, thread) });
    } catch (error) {
      outcomes.push({ index, error });
    }
  }
}

/** Most waits within a tree are shorter than the time it takes to wake a sleeping thread. */
const SPINS = 20_000;

/** Whether the counter moved from `seen` in time. */
export function waitForChange(
  counters: Int32Array,
  place: number,
  seen: number,
  timeoutMs = Infinity,
): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(counters, place) !== seen) return true;
  return Atomics.wait(counters, place, seen, timeoutMs) !== 'timed-out';
}
