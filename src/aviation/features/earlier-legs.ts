import { UNSEEN_CODE } from '../../common/vocabulary.js';
import { DAY_MINUTES } from '../instant.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import type { AirportTraffic, Leg } from '../timeline/leg.js';
import { minuteOf } from '../timeline/minute.js';
import { FIELD, ROW_LENGTH } from '../timeline/movements.js';
import type { FeatureQuery } from './query.js';

const SHORTEST_TURN_MINUTES = 25;
/** An arrival with the same flight number is preferred to a later one if it is less than this before departure. */
const THROUGH_FLIGHT_TURN_MINUTES = 120;
const CANDIDATE_TURN_MINUTES = 180;
const LONGEST_PRESUMED_TURN_MINUTES = 12 * 60;
const PRESUMED_LEGS = 3;

/** The queried flight's departure in the index's codes and minutes. The flight itself need not be in the index. */
export type OwnDeparture = Pick<Leg, 'carrierCode' | 'numberCode' | 'origin' | 'departure'>;

export function departureOf(query: FeatureQuery, flights: FlightIndex): OwnDeparture {
  return {
    carrierCode: flights.carriers.codeOf(query.carrier),
    numberCode: query.flightNumber === null ? UNSEEN_CODE : flights.flightNumbers.codeOf(query.flightNumber),
    origin: flights.at(query.origin.code),
    departure: minuteOf(query.scheduledDeparture),
  };
}

/** The stored flight that matches the query; undefined if none or several do. */
function storedLegOf(
  { flightNumber }: FeatureQuery,
  own: OwnDeparture,
  destination: AirportTraffic,
): Leg | undefined {
  let found: Leg | undefined;
  for (const leg of own.origin.byDeparture.get(own.departure) ?? []) {
    if (leg.destination !== destination || leg.carrierCode !== own.carrierCode) continue;
    if (flightNumber !== null && leg.numberCode !== own.numberCode) continue;
    if (found) return undefined;
    found = leg;
  }
  return found;
}

/**
 * The legs of the flight's aircraft in the 24 hours before, oldest first. The aircraft is the query's tail number, or
 * else that of the stored flight.
 */
export function legsOfAircraft(
  query: FeatureQuery,
  own: OwnDeparture,
  destination: AirportTraffic,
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
export function countPossibleInbounds({ origin, departure, carrierCode }: OwnDeparture): number {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  let count = 0;
  for (
    let at = arrivals.offsetAfter(departure - SHORTEST_TURN_MINUTES) - ROW_LENGTH;
    at >= 0;
    at -= ROW_LENGTH
  ) {
    if (departure - rows[at + FIELD.scheduled]! >= CANDIDATE_TURN_MINUTES) break;
    count += Number(rows[at + FIELD.carrier] === carrierCode);
  }
  return count;
}

/** Guesses the inbound leg from schedules: the carrier's arrival with the same flight number, or else its latest. */
function presumedInbound({ origin, departure, carrierCode, numberCode }: OwnDeparture): Leg | undefined {
  const { arrivals } = origin.inbound;
  const { rows } = arrivals;
  let latest = -1;
  for (
    let at = arrivals.offsetAfter(departure - SHORTEST_TURN_MINUTES) - ROW_LENGTH;
    at >= 0;
    at -= ROW_LENGTH
  ) {
    const turn = departure - rows[at + FIELD.scheduled]!;
    if (turn >= (latest < 0 ? LONGEST_PRESUMED_TURN_MINUTES : THROUGH_FLIGHT_TURN_MINUTES)) break;
    if (rows[at + FIELD.carrier] !== carrierCode) continue;
    if (rows[at + FIELD.flightNumber] === numberCode) return arrivals.legAt(at);
    if (latest < 0) latest = at;
  }
  return latest < 0 ? undefined : arrivals.legAt(latest);
}

/** `presumedInbound` of a stored leg. It is cached on the leg, since many flights' chains run through it. */
function presumedBefore(leg: Leg): Leg | undefined {
  const { orderSerial } = leg.origin.inbound.arrivals;
  if (leg.presumedAtSerial !== orderSerial) {
    leg.presumedInbound = presumedInbound(leg);
    leg.presumedAtSerial = orderSerial;
  }
  return leg.presumedInbound;
}

/** The likely earlier legs of the aircraft, found without tail numbers. Oldest first. */
export function presumedLegs(own: OwnDeparture): Leg[] {
  const legs: Leg[] = [];
  while (legs.length < PRESUMED_LEGS) {
    const inbound = legs.length === 0 ? presumedInbound(own) : presumedBefore(legs.at(-1)!);
    if (!inbound || inbound.departure <= own.departure - DAY_MINUTES) break;
    legs.push(inbound);
  }
  return legs.reverse();
}
