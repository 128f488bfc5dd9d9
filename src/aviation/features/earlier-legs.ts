import { DAY_MINUTES } from '../instant.js';
import { UNSEEN_CODE } from '../../common/vocabulary.js';
import type { FlightIndex, Place } from '../timeline/flight-index.js';
import { type Leg, minuteOf } from '../timeline/leg.js';
import { FIELD, ROW } from '../timeline/movements.js';
import type { FeatureQuery } from './query.js';

const SHORTEST_TURN_MINUTES = 25;
const THROUGH_FLIGHT_TURN_MINUTES = 120;
const CANDIDATE_TURN_MINUTES = 180;
const LONGEST_PRESUMED_TURN_MINUTES = 12 * 60;
const PRESUMED_LEGS = 3;

export type Departure = Pick<Leg, 'carrierCode' | 'numberCode' | 'origin' | 'departure'>;

export function departureOf(query: FeatureQuery, flights: FlightIndex): Departure {
  return {
    carrierCode: flights.carriers.codeOf(query.carrier),
    numberCode: query.flightNumber === null ? UNSEEN_CODE : flights.flightNumbers.codeOf(query.flightNumber),
    origin: flights.at(query.origin.code),
    departure: minuteOf(query.scheduledDeparture),
  };
}

/** The one stored flight that the query can mean. */
function storedLegOf({ flightNumber }: FeatureQuery, own: Departure, destination: Place): Leg | undefined {
  let found: Leg | undefined;
  for (const leg of own.origin.byDeparture.get(own.departure) ?? []) {
    if (leg.destination !== destination || leg.carrierCode !== own.carrierCode) continue;
    if (flightNumber !== null && leg.numberCode !== own.numberCode) continue;
    if (found) return undefined;
    found = leg;
  }
  return found;
}

/** What the query's aircraft, or else its stored flight's, is scheduled to fly in the day before. Oldest first. */
export function legsOfAircraft(
  query: FeatureQuery,
  own: Departure,
  destination: Place,
  flights: FlightIndex,
): Leg[] {
  const departures =
    query.tailNumber === null
      ? storedLegOf(query, own, destination)?.aircraft
      : flights.departuresOf(query.tailNumber);
  // A request may give the flight's own time a little differently from the stored schedule.
  const isItself = (leg: Leg) =>
    own.departure < leg.arrival && leg.origin === own.origin && leg.destination === destination;
  return (
    departures
      ?.scheduledBetween(own.departure - DAY_MINUTES, own.departure - 1)
      .filter((leg) => !isItself(leg)) ?? []
  );
}

/** How many of the carrier's arrivals in the hours before leave time to turn around for this departure. */
export function countPossibleInbounds({ origin, departure, carrierCode }: Departure): number {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  let count = 0;
  for (let at = arrivals.endOf(departure - SHORTEST_TURN_MINUTES) - ROW; at >= 0; at -= ROW) {
    if (departure - rows[at + FIELD.scheduled]! >= CANDIDATE_TURN_MINUTES) break;
    count += Number(rows[at + FIELD.carrier] === carrierCode);
  }
  return count;
}

/** A guess from schedules alone: the carrier's arrival with the same flight number, or else its latest one. */
function presumedInbound({ origin, departure, carrierCode, numberCode }: Departure): Leg | undefined {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  let latest = -1;
  for (let at = arrivals.endOf(departure - SHORTEST_TURN_MINUTES) - ROW; at >= 0; at -= ROW) {
    const turn = departure - rows[at + FIELD.scheduled]!;
    if (turn >= (latest < 0 ? LONGEST_PRESUMED_TURN_MINUTES : THROUGH_FLIGHT_TURN_MINUTES)) break;
    if (rows[at + FIELD.carrier] !== carrierCode) continue;
    if (rows[at + FIELD.flightNumber] === numberCode) return arrivals.legAt(at);
    if (latest < 0) latest = at;
  }
  return latest < 0 ? undefined : arrivals.legAt(latest);
}

/** The chains of many flights run through one leg, so it keeps its link. */
function presumedBefore(leg: Leg): Leg | undefined {
  const { orderSerial } = leg.origin.inbound.arrivals;
  if (leg.presumedAt !== orderSerial) {
    leg.presumedInbound = presumedInbound(leg);
    leg.presumedAt = orderSerial;
  }
  return leg.presumedInbound;
}

/** Oldest first. */
export function presumedLegs(own: Departure): Leg[] {
  const legs: Leg[] = [];
  while (legs.length < PRESUMED_LEGS) {
    const inbound = legs.length === 0 ? presumedInbound(own) : presumedBefore(legs.at(-1)!);
    if (!inbound || inbound.departure <= own.departure - DAY_MINUTES) break;
    legs.push(inbound);
  }
  return legs.reverse();
}
