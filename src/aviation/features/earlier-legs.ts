import type { Flight } from '../flight.js';
import { DAY, HOUR, MINUTE } from '../instant.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import type { FlightQuery } from './query.js';

const SHORTEST_TURN = 25 * MINUTE;
const LONGEST_PRESUMED_TURN = 12 * HOUR;
const PRESUMED_LEGS = 3;

/** The query's own tail number, or else that of the one stored flight that it can mean. */
export function tailNumberOf(query: FlightQuery, flights: FlightIndex): string | null {
  if (query.tailNumber !== null) return query.tailNumber;
  const departures = flights.at(query.origin.code).get(query.carrier)?.departures;
  const matches = departures
    ?.scheduledBetween(query.scheduledDeparture - 1, query.scheduledDeparture)
    .filter(
      ({ destination, flightNumber }) =>
        destination === query.destination.code && flightNumber === (query.flightNumber ?? flightNumber),
    );
  return matches?.length === 1 ? matches[0]!.tailNumber : null;
}

/** What the same aircraft is scheduled to fly in the day before this flight, oldest first. */
export function legsOfAircraft(query: FlightQuery, flights: FlightIndex): Flight[] {
  const tailNumber = tailNumberOf(query, flights);
  const legs = tailNumber === null ? undefined : flights.legsOf(tailNumber);
  // A request may give the flight's own time a little differently from the stored schedule.
  const isItself = (leg: Flight) =>
    leg.origin === query.origin.code &&
    leg.destination === query.destination.code &&
    query.scheduledDeparture < leg.scheduledArrival;
  return (
    legs
      ?.scheduledBetween(query.scheduledDeparture - DAY, query.scheduledDeparture - 1)
      .filter((leg) => !isItself(leg)) ?? []
  );
}

type Departure = Pick<Flight, 'carrier' | 'flightNumber' | 'origin' | 'scheduledDeparture'>;

/** The carrier's arrivals that leave time to turn around for this departure, oldest first. */
export function possibleInbounds(departure: Departure, flights: FlightIndex, longestTurn: number): Flight[] {
  const arrivals = flights.at(departure.origin).get(departure.carrier)?.arrivals;
  return (
    arrivals?.scheduledBetween(
      departure.scheduledDeparture - longestTurn,
      departure.scheduledDeparture - SHORTEST_TURN,
    ) ?? []
  );
}

/** A guess from schedules alone, oldest first: the arrival with the same flight number, or else the latest one. */
export function presumedLegs(first: Departure, flights: FlightIndex): Flight[] {
  const legs: Flight[] = [];
  for (let departure = first; legs.length < PRESUMED_LEGS;) {
    const { flightNumber } = departure;
    const close = possibleInbounds(departure, flights, 2 * HOUR);
    const inbound =
      close.findLast((leg) => flightNumber !== null && leg.flightNumber === flightNumber) ??
      close.at(-1) ??
      possibleInbounds(departure, flights, LONGEST_PRESUMED_TURN).at(-1);
    if (!inbound || inbound.scheduledDeparture <= first.scheduledDeparture - DAY) break;
    legs.unshift(inbound);
    departure = inbound;
  }
  return legs;
}
