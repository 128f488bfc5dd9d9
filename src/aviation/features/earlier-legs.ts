import { DAY_MINUTES } from '../instant.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import { isKnownBy, isValidAt } from '../timeline/leg-state.js';
import type { Leg } from '../timeline/leg.js';
import { minuteReachedAt, NEVER } from '../timeline/minute.js';
import { FIELD, isValidRow, ROW_LENGTH } from '../timeline/movements.js';
import type { FeatureContext } from './context.js';
import type { OwnDeparture } from './own-flight.js';
import type { Sight } from './sight.js';

const SHORTEST_TURN_MINUTES = 25;
/** An arrival with the same flight number is preferred to a later one if it is less than this before departure. */
const THROUGH_FLIGHT_TURN_MINUTES = 120;
const CANDIDATE_TURN_MINUTES = 180;
const LONGEST_PRESUMED_TURN_MINUTES = 12 * 60;
const PRESUMED_LEGS = 3;

/** The query's tail number, or else that of the stored flight. */
function tailOf({ query, storedLeg }: FeatureContext, { tailsUntil }: Sight): string | null {
  if (query.tailNumber !== null && (query.tailKnownAt ?? -Infinity) <= tailsUntil) return query.tailNumber;
  return storedLeg && storedLeg.tailKnownAt <= tailsUntil ? storedLeg.tailNumber : null;
}

/** The legs of the flight's aircraft in the 24 hours before, oldest first. */
export function legsOfAircraft(context: FeatureContext, sight: Sight): Leg[] {
  const tailNumber = tailOf(context, sight);
  const departures = tailNumber === null ? undefined : context.timeline.flights.departuresOf(tailNumber);
  if (!departures) return [];
  const { own, storedLeg } = context;
  const destination = context.trafficAt('destination');
  // A request may give the flight's own time a little differently from the stored schedule.
  const isItself = (leg: Leg) =>
    leg === storedLeg ||
    (own.departure < leg.arrival && leg.origin === own.origin && leg.destination === destination);
  return departures
    .scheduledBetween(own.departure - DAY_MINUTES, own.departure - 1)
    .filter(
      (leg) =>
        isValidAt(leg, sight.statesAt) &&
        leg.tailKnownAt <= sight.tailsUntil &&
        !isKnownBy(leg.cancelledAt, sight.newsUntil) &&
        !isItself(leg),
    );
}

/** How many of the carrier's arrivals in the hours before leave time to turn around for this departure. */
export function countPossibleInbounds(
  { origin, departure, carrierCode }: OwnDeparture,
  sight: Sight,
): number {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  const statesAt = minuteReachedAt(sight.statesAt);
  const newsUntil = minuteReachedAt(sight.newsUntil);
  let count = 0;
  for (
    let at = arrivals.offsetAfter(departure - SHORTEST_TURN_MINUTES) - ROW_LENGTH;
    at >= 0;
    at -= ROW_LENGTH
  ) {
    if (departure - rows[at + FIELD.scheduled]! >= CANDIDATE_TURN_MINUTES) break;
    if (rows[at + FIELD.carrier] !== carrierCode) continue;
    if (isValidRow(rows, at, statesAt) && rows[at + FIELD.cancelledAt]! > newsUntil) count++;
  }
  return count;
}

/** Guesses the inbound leg from schedules: the carrier's arrival with the same flight number, or else its latest. */
function presumedInbound({ origin, departure, carrierCode, numberCode }: OwnDeparture, sight: Sight) {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  const statesAt = minuteReachedAt(sight.statesAt);
  const newsUntil = minuteReachedAt(sight.newsUntil);
  let found = -1;
  let dependsOnSight = false;
  for (
    let at = arrivals.offsetAfter(departure - SHORTEST_TURN_MINUTES) - ROW_LENGTH;
    at >= 0;
    at -= ROW_LENGTH
  ) {
    const turn = departure - rows[at + FIELD.scheduled]!;
    if (turn >= (found < 0 ? LONGEST_PRESUMED_TURN_MINUTES : THROUGH_FLIGHT_TURN_MINUTES)) break;
    if (rows[at + FIELD.carrier] !== carrierCode) continue;
    const isSameNumber = rows[at + FIELD.flightNumber] === numberCode;
    if (found >= 0 && !isSameNumber) continue;
    const cancelledAt = rows[at + FIELD.cancelledAt]!;
    dependsOnSight ||=
      cancelledAt < NEVER || rows[at + FIELD.validFrom]! > -NEVER || rows[at + FIELD.validUntil]! < NEVER;
    if (!isValidRow(rows, at, statesAt) || cancelledAt <= newsUntil) continue;
    found = at;
    if (isSameNumber) break;
  }
  return { inbound: found < 0 ? undefined : arrivals.legAt(found), dependsOnSight };
}

/** `presumedInbound` of a stored leg. It is cached on the leg, since many flights' chains run through it. */
function presumedBefore(leg: Leg, sight: Sight, flights: FlightIndex): Leg | undefined {
  const revision = flights.revisionAt(leg.departure);
  if (leg.presumedAtRevision === revision) return leg.presumedInbound;
  const { inbound, dependsOnSight } = presumedInbound(leg, sight);
  leg.presumedInbound = dependsOnSight ? undefined : inbound;
  leg.presumedAtRevision = dependsOnSight ? undefined : revision;
  return inbound;
}

/** The likely earlier legs of the aircraft, found without tail numbers. Oldest first. */
export function presumedLegs({ own, timeline }: FeatureContext, sight: Sight): Leg[] {
  const legs: Leg[] = [];
  while (legs.length < PRESUMED_LEGS) {
    const inbound =
      legs.length === 0
        ? presumedInbound(own, sight).inbound
        : presumedBefore(legs.at(-1)!, sight, timeline.flights);
    if (!inbound || inbound.departure <= own.departure - DAY_MINUTES) break;
    legs.push(inbound);
  }
  return legs.reverse();
}
