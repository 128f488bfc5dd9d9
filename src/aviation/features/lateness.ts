import type { Minute } from '../timeline/minute.js';
import { FIELD, isValidRow } from '../timeline/movements.js';

/** A movement this long after its scheduled time is late. */
export const LATE_MINUTES = 15;
export const RECENT_MINUTES = 180;
export const DUE_MINUTES = 90;
/** A flight that never moves, such as a cancelled one, stops counting as waiting after this long. */
const WAITING_MINUTES = 180;
/** Only flights scheduled within this many minutes up to now are counted. */
export const COUNTED_MINUTES = 270;
/** Delays are capped, so that one very late flight does not set the mean. */
export const DELAY_CAP_MINUTES = 120;
/** The weight of the prior in a smoothed mean, as a number of flights. */
const PRIOR_FLIGHTS = 4;
/** An unsmoothed mean of fewer flights than this counts as unknown. */
const FEWEST_FLIGHTS = 5;

/** How late a set of departures or arrivals is running. Each value is NaN when nothing is known. */
export interface Lateness {
  /** Both are over the movements that happened in the last `RECENT_MINUTES`. */
  lateShare: number;
  meanDelayMinutes: number;
  /** Of the flights that became due in the last `DUE_MINUTES`, the share that had not moved by then. */
  missedShare: number;
  /** Of the flights that became due in the last `WAITING_MINUTES`, the share that has still not moved. */
  waitingShare: number;
}

/** How far the flight feed can be trusted at one minute. `lastReportAt[carrier]` ≤ `knownUntil` ≤ `now`. */
export interface FeedHorizon {
  now: Minute;
  /** Later movements are hidden. It is before `now` only when a lag is simulated. */
  knownUntil: Minute;
  /** By carrier code. A flight counts as waiting only up to its carrier's last report. */
  lastReportAt: Int32Array;
}

/** The sums behind a `Lateness`. A flight becomes due `LATE_MINUTES` after its scheduled time. */
export class LatenessCounts {
  private moved = 0;
  private late = 0;
  private delayMinutes = 0;
  private due = 0;
  private missed = 0;
  private couldWait = 0;
  private waiting = 0;

  /** Counts the movement at offset `at` of `Movements.rows`, if that row was the known one. */
  count(rows: Int32Array, at: number, { now, knownUntil, lastReportAt }: FeedHorizon): void {
    if (!isValidRow(rows, at, knownUntil)) return;
    const scheduled = rows[at + FIELD.scheduled]!;
    const actual = rows[at + FIELD.actual]!;
    const lastReport = lastReportAt[rows[at + FIELD.carrier]!]!;
    const due = scheduled + LATE_MINUTES;
    if (actual <= knownUntil && actual > now - RECENT_MINUTES) {
      this.moved++;
      this.late += Number(actual >= due);
      this.delayMinutes += Math.min(Math.max(0, actual - scheduled), DELAY_CAP_MINUTES);
    }
    if (due > lastReport || due <= lastReport - WAITING_MINUTES) return;
    this.couldWait++;
    this.waiting += Number(actual > lastReport);
    if (due <= now - DUE_MINUTES) return;
    this.due++;
    this.missed += Number(actual >= due);
  }

  add(other: LatenessCounts): this {
    this.moved += other.moved;
    this.late += other.late;
    this.delayMinutes += other.delayMinutes;
    this.due += other.due;
    this.missed += other.missed;
    this.couldWait += other.couldWait;
    this.waiting += other.waiting;
    return this;
  }

  unsmoothed(): Lateness {
    const share = (sum: number, count: number) => (count < FEWEST_FLIGHTS ? NaN : sum / count);
    return {
      lateShare: share(this.late, this.moved),
      meanDelayMinutes: share(this.delayMinutes, this.moved),
      missedShare: share(this.missed, this.due),
      waitingShare: share(this.waiting, this.couldWait),
    };
  }

  smoothedTowards(prior: Lateness): Lateness {
    return {
      lateShare: smoothedMean(this.late, this.moved, prior.lateShare),
      meanDelayMinutes: smoothedMean(this.delayMinutes, this.moved, prior.meanDelayMinutes),
      missedShare: smoothedMean(this.missed, this.due, prior.missedShare),
      waitingShare: smoothedMean(this.waiting, this.couldWait, prior.waitingShare),
    };
  }
}

/** A mean drawn towards `prior`. With no flights it is NaN, so that the prior is not mistaken for an observation. */
export function smoothedMean(
  sum: number,
  count: number,
  prior: number,
  priorFlights = PRIOR_FLIGHTS,
): number {
  return count === 0 ? NaN : (sum + priorFlights * prior) / (count + priorFlights);
}
