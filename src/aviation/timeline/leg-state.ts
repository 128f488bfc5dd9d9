import type { Instant, Period } from '../instant.js';
import type { Minute } from './minute.js';

/** The airline's own estimate of a departure or an arrival. */
export interface Estimate {
  time: Minute;
  /** When this time was first given. */
  knownAt: Instant;
}

/**
 * What features read of a flight, during the period in which it was the known state. A fact with a time of its own
 * may lie after a query's `asOf`, so every reader must check that time too.
 */
export interface LegState {
  valid: Period;
  /** Scheduled times. */
  departure: Minute;
  arrival: Minute;
  /** Actual times, or `NEVER`. `landed` is set only where the arrival's delay is known, `arrived` for any arrival. */
  departed: Minute;
  landed: Minute;
  arrived: Minute;
  tailNumber: string | null;
  tailKnownAt: Instant;
  /** When these became known. */
  cancelledAt: Instant | undefined;
  divertedAt: Instant | undefined;
  departureEstimate: Estimate | undefined;
  arrivalEstimate: Estimate | undefined;
}

export function isValidAt({ valid }: LegState, asOf: Instant): boolean {
  return valid.from <= asOf && asOf < valid.to;
}

export function isKnownBy(knownAt: Instant | undefined, asOf: Instant): boolean {
  return knownAt !== undefined && knownAt <= asOf;
}

export function estimateKnownBy(estimate: Estimate | undefined, asOf: Instant): Estimate | undefined {
  return estimate && estimate.knownAt <= asOf ? estimate : undefined;
}
