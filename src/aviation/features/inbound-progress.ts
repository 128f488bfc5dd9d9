import { departedAt, type Flight, landedAt } from '../flight.js';
import { type Instant, MINUTE } from '../instant.js';
import type { FeedState } from './feed-state.js';

const TURN_MINUTES = 35;

/** How an aircraft's earlier legs are going, from what was known. Null is unknown. */
export interface InboundProgress {
  /** Earlier legs that have not landed. */
  legsToGo: number;
  /** Of the last leg: 0 not gone, 1 in the air, 2 landed. */
  stage: number | null;
  /** At the latest known departure or landing. */
  knownDelayMinutes: number | null;
  /** How long its next departure or landing is past due. */
  overdueMinutes: number | null;
  /** By how much the aircraft is set to miss this departure; negative is time to spare. */
  projectedDelayMinutes: number | null;
  /** The same from the schedule alone: the slack in the turns that remain. */
  slackMinutes: number;
}

/** Carries the latest known delay through the legs that remain. `legs` is oldest first and not empty. */
export function inboundProgress(
  legs: readonly Flight[],
  departure: Instant,
  feed: FeedState,
): InboundProgress {
  const known = feed.knownMinute * MINUTE;
  const lastMoved = legs.findLastIndex((leg) => departedAt(leg) <= known || landedAt(leg) <= known);
  const moved = legs[lastMoved];
  const hasLanded = moved !== undefined && landedAt(moved) <= known;
  const remaining = legs.slice(hasLanded ? lastMoved + 1 : Math.max(lastMoved, 0));

  const { carrier } = legs.at(-1)!;
  const notGoneAt = feed.heardUntil(carrier, 'departures') * MINUTE;
  const notLandedAt = feed.heardUntil(carrier, 'arrivals') * MINUTE;
  const isHeard = notGoneAt > -Infinity || notLandedAt > -Infinity;

  let arrival = hasLanded ? landedAt(moved) : -Infinity;
  let overdue = 0;
  for (const leg of remaining) {
    const isAirborne = leg === moved;
    const start = isAirborne
      ? departedAt(leg)
      : Math.max(leg.scheduledDeparture, notGoneAt, arrival + TURN_MINUTES * MINUTE);
    arrival = Math.max(start + leg.scheduledArrival - leg.scheduledDeparture, notLandedAt);
    overdue = Math.max(
      overdue,
      notLandedAt - leg.scheduledArrival,
      isAirborne ? 0 : notGoneAt - leg.scheduledDeparture,
    );
  }

  const first = moved ?? legs[0]!;
  const later = legs.slice(legs.indexOf(first) + 1);
  const busy = later.reduce((sum, leg) => sum + leg.scheduledArrival - leg.scheduledDeparture, 0);
  const isLastLeg = lastMoved === legs.length - 1;
  return {
    legsToGo: remaining.length,
    stage: isLastLeg ? 1 + Number(hasLanded) : isHeard ? 0 : null,
    knownDelayMinutes: moved
      ? Math.max(0, (hasLanded ? moved.arrivalDelayMinutes : moved.departureDelayMinutes)!)
      : null,
    overdueMinutes: isHeard ? overdue / MINUTE : null,
    projectedDelayMinutes: moved || isHeard ? (arrival - departure) / MINUTE + TURN_MINUTES : null,
    slackMinutes: (departure - first.scheduledArrival - busy) / MINUTE - TURN_MINUTES * (later.length + 1),
  };
}
