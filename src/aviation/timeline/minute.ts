import { type Instant, MINUTE } from '../instant.js';

/** Whole minutes since 1970. Unlike an instant, it fits in a small integer and needs no allocation. */
export type Minute = number;

/** The time of a movement that has not happened. */
export const NEVER: Minute = 2 ** 30;

/** Rounded up, so that nothing counts as known before it happened. */
export function minuteOf(instant: Instant): Minute {
  return Math.max(Math.min(Math.ceil(instant / MINUTE), NEVER), -NEVER) | 0;
}

/** Rounded down, for the time of asking. */
export function minuteReachedAt(instant: Instant): Minute {
  return -minuteOf(-instant) | 0;
}
