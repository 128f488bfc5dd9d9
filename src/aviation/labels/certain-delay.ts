import type { Flight } from '../flight.js';
import { MINUTE } from '../instant.js';
import { countedDelayMinutes, type LabelRule } from './labels.js';

/** The minutes between which the delay that counts under a rule must lie. */
export interface DelayBounds {
  least: number;
  most: number;
}

/** How much of a late departure a flight can make up, at most. docs/api.md says how this fits real flights. */
export function mostMinutesMadeUp({ scheduledDeparture, scheduledArrival }: Flight): number {
  return 30 + Math.ceil((scheduledArrival - scheduledDeparture) / MINUTE / 10);
}

/**
 * What is already certain of a flight's delay. `leftLateBy` is its departure delay, or while it waits at the gate the
 * least that this can be. `calm` is that of `wasCalm`.
 */
export function delayBounds(
  flight: Flight,
  rule: LabelRule,
  { leftLateBy, calm }: { leftLateBy: number | null; calm: boolean | null },
): DelayBounds {
  const counted = countedDelayMinutes(flight, rule, calm);
  if (counted !== null) return { least: counted, most: counted };
  const { arrivalDelayMinutes, cancelled, diverted } = flight;
  // Whatever its causes were, no rule counts more than the whole delay.
  if (arrivalDelayMinutes !== null && !cancelled && !diverted)
    return { least: -Infinity, most: Math.max(0, arrivalDelayMinutes) };
  // The other rules count only some delays, and a departure does not tell of which kind this one is.
  const isBounded = rule === 'any' && leftLateBy !== null;
  return { least: isBounded ? leftLateBy - mostMinutesMadeUp(flight) : -Infinity, most: Infinity };
}

/** 1 or 0 where the bounds tell whether the delay reaches `minutes`. */
export function certainProbability({ least, most }: DelayBounds, minutes: number): 0 | 1 | undefined {
  if (minutes <= least) return 1;
  return minutes > most ? 0 : undefined;
}
