import type { Airport } from '../aviation/airports/airport.js';
import { durationMinutesByDistance, milesBetween } from '../aviation/airports/distance.js';

// What files and the API alike accept as a flight.

export const MAX_DURATION_MINUTES = 24 * 60;
export const MIN_DELAY_MINUTES = -24 * 60;
export const MAX_DELAY_MINUTES = 7 * 24 * 60;
export const MAX_DISTANCE_MILES = 13_000;

/** A code, or a BTS airline id. */
export const CARRIER = /^(?:[A-Z\d]{2,3}|\d{5})$/i;
/** It may start with the carrier: `464`, `UA464` or `UA 0464`. */
export const FLIGHT_NUMBER = /^(?:[A-Z\d]{2,3} (?=\d))?[A-Z\d]{1,8}$/i;
export const TAIL_NUMBER = /^[A-Z\d][A-Z\d-]{1,11}$/i;

/** A usual US domestic flight, for when not even the distance is known. */
const TYPICAL_DURATION_MINUTES = 125;

/** Stands in until `RouteDurations` has looked for the route's usual duration. */
export function roughDurationMinutes(origin: Airport, destination: Airport, miles: number | null): number {
  const distance = miles ?? milesBetween(origin, destination);
  return distance === null ? TYPICAL_DURATION_MINUTES : durationMinutesByDistance(distance);
}
