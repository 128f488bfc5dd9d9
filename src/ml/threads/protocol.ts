import { type LoopName, LOOPS } from './loops.js';

// Indexes of a team's shared counters: loops posted, items claimed and items finished, all since it started.
export const POSTED = 0;
const NEXT_TICKET = 1;
export const FINISHED = 2;

/**
 * Asks a team to run a loop. Items are numbered on from loop to loop by tickets, so that a thread that wakes late
 * cannot mistake an item of a later loop for one of this loop.
 */
export interface LoopRequest {
  loop: LoopName;
  /** Absent when it is the same as in the previous request. */
  context?: object;
  args: unknown;
  firstTicket: number;
  count: number;
}

export type ItemResult = { index: number; value: unknown } | { index: number; error: unknown };

type LoopBody = (context: unknown, args: unknown, index: number, thread: number) => unknown;

/** Claims and runs items of the loop until none is left. */
export function runItems(
  counters: Int32Array,
  request: LoopRequest,
  context: unknown,
  thread: number,
): ItemResult[] {
  const items: ItemResult[] = [];
  for (;;) {
    const ticket = Atomics.load(counters, NEXT_TICKET);
    const index = ticket - request.firstTicket;
    if (index >= request.count) return items;
    if (Atomics.compareExchange(counters, NEXT_TICKET, ticket, ticket + 1) !== ticket) continue;
    try {
      items.push({
        index,
        value: (LOOPS[request.loop] as LoopBody)(context, request.args, index, thread),
      });
    } catch (error) {
      items.push({ index, error });
    }
  }
}

/** Threads spin before they sleep, since most waits within a tree are shorter than the time it takes to wake one. */
const SPINS = 20_000;

/** Whether the counter moved from `seen` in time. */
export function waitForChange(
  counters: Int32Array,
  counter: number,
  seen: number,
  timeoutMs = Infinity,
): boolean {
  for (let spin = 0; spin < SPINS; spin++) if (Atomics.load(counters, counter) !== seen) return true;
  return Atomics.wait(counters, counter, seen, timeoutMs) !== 'timed-out';
}
