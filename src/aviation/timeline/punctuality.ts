import type { Flight } from '../flight.js';
import { MINUTE } from '../instant.js';
import type { Direction } from './movements.js';
import { countUpTo } from './sorted.js';

const LATE_MINUTES = 15;
/** One very late flight must not set the mean. */
const COUNTED_DELAY_MINUTES = 120;
/** Longer delays are left out, which bounds how far back a timeline must reach. */
export const LONGEST_DELAY_MINUTES = 18 * 60;
/** A flight that never moves, such as a cancelled one, stops counting as waiting after this long. */
export const WAITING_MINUTES = 180;

/** A time and a small value share one sortable number. */
const PACKING = 128;

/** Sums over one or more sets of movements. */
export class Tally {
  /** Movements that happened in the window. */
  moved = 0;
  late = 0;
  delayMinutes = 0;
  /** Movements whose time to be punctual ran out in the window. */
  due = 0;
  missed = 0;
}

/**
 * Running totals by minute since 1970. Every total up to a minute depends only on schedules and on
 * movements that had happened by that minute.
 */
export class Punctuality {
  private readonly movedAt: Int32Array;
  private readonly lateSoFar: Int32Array;
  private readonly delaySoFar: Int32Array;
  private readonly dueAt: Int32Array;
  private readonly missedSoFar: Int32Array;
  private readonly waitEndsAt: Int32Array;

  constructor(flights: Iterable<Flight>, direction: Direction) {
    const moves: number[] = [];
    const dues: number[] = [];
    const waitEnds: number[] = [];
    for (const flight of flights) {
      const scheduled = Math.ceil(direction.scheduled(flight) / MINUTE);
      const actual = Math.ceil(direction.actual(flight) / MINUTE);
      const delay = Math.max(0, actual - scheduled);
      const due = scheduled + LATE_MINUTES;
      if (delay <= LONGEST_DELAY_MINUTES)
        moves.push(actual * PACKING + Math.min(delay, COUNTED_DELAY_MINUTES));
      dues.push(due * PACKING + Number(delay >= LATE_MINUTES));
      waitEnds.push(Math.min(Math.max(due, actual), due + WAITING_MINUTES));
    }
    const sortedMoves = Float64Array.from(moves).sort();
    const sortedDues = Float64Array.from(dues).sort();
    this.movedAt = minutesOf(sortedMoves);
    this.lateSoFar = runningTotal(sortedMoves, (delay) => Number(delay >= LATE_MINUTES));
    this.delaySoFar = runningTotal(sortedMoves, (delay) => delay);
    this.dueAt = minutesOf(sortedDues);
    this.missedSoFar = runningTotal(sortedDues, (missed) => missed);
    this.waitEndsAt = Int32Array.from(waitEnds).sort();
  }

  lastMovedBy(minute: number): number {
    return this.movedAt[countUpTo(this.movedAt, minute) - 1] ?? -Infinity;
  }

  addMoved(tally: Tally, after: number, upTo: number): void {
    if (upTo <= after) return;
    const start = countUpTo(this.movedAt, after);
    const end = countUpTo(this.movedAt, upTo);
    tally.moved += end - start;
    tally.late += this.lateSoFar[end]! - this.lateSoFar[start]!;
    tally.delayMinutes += this.delaySoFar[end]! - this.delaySoFar[start]!;
  }

  addDue(tally: Tally, after: number, upTo: number): void {
    if (upTo <= after) return;
    const start = countUpTo(this.dueAt, after);
    const end = countUpTo(this.dueAt, upTo);
    tally.due += end - start;
    tally.missed += this.missedSoFar[end]! - this.missedSoFar[start]!;
  }

  /** Movements that were due by this minute and had not happened. */
  waitingAt(minute: number): number {
    return countUpTo(this.dueAt, minute) - countUpTo(this.waitEndsAt, minute);
  }
}

function minutesOf(packed: Float64Array): Int32Array {
  const minutes = new Int32Array(packed.length);
  for (let i = 0; i < packed.length; i++) minutes[i] = Math.floor(packed[i]! / PACKING);
  return minutes;
}

function runningTotal(packed: Float64Array, amount: (value: number) => number): Int32Array {
  const totals = new Int32Array(packed.length + 1);
  for (let i = 0; i < packed.length; i++) totals[i + 1] = totals[i]! + amount(packed[i]! % PACKING);
  return totals;
}
