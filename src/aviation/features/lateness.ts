import type { Minute } from '../timeline/leg.js';

export const LATE_MINUTES = 15;
export const RECENT_MINUTES = 180;
export const DUE_MINUTES = 90;
/** A flight that never moves, such as a cancelled one, stops counting as waiting after this long. */
const WAITING_MINUTES = 180;
/** Only flights scheduled in so many minutes up to now are tallied. */
export const TALLIED_MINUTES = 270;
/** One very late flight must not set the mean. */
export const COUNTED_DELAY_MINUTES = 120;
/** A thin sample is filled up with this many flights like those of a wider one. */
const PRIOR_FLIGHTS = 4;
const FEWEST_FLIGHTS = 5;

/** How some departures or arrivals are going. Each share is NaN when nothing is known. */
export interface Lateness {
  /** Among those that happened in the last `RECENT_MINUTES`. */
  lateShare: number;
  meanDelayMinutes: number;
  /** Among those due in the last `DUE_MINUTES`: not there within 15 minutes, whether or not they are now. */
  missedShare: number;
  /** Among those due in the last `WAITING_MINUTES`: still not there. */
  waitingShare: number;
}

/** Counts movements by what was known of them at one minute. */
export class Tally {
  private moved = 0;
  private late = 0;
  private delayMinutes = 0;
  private due = 0;
  private missed = 0;
  private couldWait = 0;
  private waiting = 0;

  /** No time after `known` is told from another. Up to `heard`, which is no later, silence means "not yet". */
  count(scheduled: Minute, actual: Minute, now: Minute, known: Minute, heard: Minute): void {
    const due = scheduled + LATE_MINUTES;
    if (actual <= known && actual > now - RECENT_MINUTES) {
      this.moved++;
      this.late += Number(actual >= due);
      this.delayMinutes += Math.min(Math.max(0, actual - scheduled), COUNTED_DELAY_MINUTES);
    }
    if (due > heard || due <= heard - WAITING_MINUTES) return;
    this.couldWait++;
    this.waiting += Number(actual > heard);
    if (due <= now - DUE_MINUTES) return;
    this.due++;
    this.missed += Number(actual >= due);
  }

  add(other: Tally): this {
    this.moved += other.moved;
    this.late += other.late;
    this.delayMinutes += other.delayMinutes;
    this.due += other.due;
    this.missed += other.missed;
    this.couldWait += other.couldWait;
    this.waiting += other.waiting;
    return this;
  }

  alone(): Lateness {
    const share = (sum: number, count: number) => (count < FEWEST_FLIGHTS ? NaN : sum / count);
    return {
      lateShare: share(this.late, this.moved),
      meanDelayMinutes: share(this.delayMinutes, this.moved),
      missedShare: share(this.missed, this.due),
      waitingShare: share(this.waiting, this.couldWait),
    };
  }

  shrunkTo(prior: Lateness): Lateness {
    return {
      lateShare: shrunk(this.late, this.moved, prior.lateShare),
      meanDelayMinutes: shrunk(this.delayMinutes, this.moved, prior.meanDelayMinutes),
      missedShare: shrunk(this.missed, this.due, prior.missedShare),
      waitingShare: shrunk(this.waiting, this.couldWait, prior.waitingShare),
    };
  }
}

/** With no flight of its own a mean is unknown: the prior must not pass for news of this place. */
export function shrunk(sum: number, count: number, prior: number, priorFlights = PRIOR_FLIGHTS): number {
  return count === 0 ? NaN : (sum + priorFlights * prior) / (count + priorFlights);
}
