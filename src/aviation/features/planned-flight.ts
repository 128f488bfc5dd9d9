import type { AirportDirectory } from '../airports/airport-directory.js';
import type { Flight } from '../flight.js';
import type { PlannedFlight } from './query.js';

/** A stored flight without its outcome; undefined if the directory lacks one of its airports. */
export function plannedFlightOf(flight: Flight, directory: AirportDirectory): PlannedFlight | undefined {
  const origin = directory.find(flight.origin);
  const destination = directory.find(flight.destination);
  if (!origin || !destination) return undefined;
  const { carrier, flightNumber, tailNumber, scheduledDeparture, scheduledArrival } = flight;
  return { carrier, flightNumber, tailNumber, origin, destination, scheduledDeparture, scheduledArrival };
}
