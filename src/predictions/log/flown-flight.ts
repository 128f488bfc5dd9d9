import type { FlightName } from '../../aviation/flight.js';
import { standardDesignator } from '../../aviation/flights/carriers.js';
import { type FlightKey, idOfKey } from '../../aviation/flights/identity.js';
import type { Instant } from '../../aviation/instant.js';
import type { FlightOutcome } from '../../aviation/labels/labels.js';

/** A stored flight in its newest state. */
export interface FlownFlight extends FlightName, FlightOutcome {
  /** Null for a row without news. */
  id: string | null;
  scheduledDeparture: Instant;
  scheduledArrival: Instant;
}

export const idOfFlown = (flight: FlownFlight) => flight.id ?? idOfKey(flight);

/**
 * The flight that a logged request meant, among those of its route that are or were scheduled at its time. Without a
 * logged id the name decides, in any spelling, and a part that either side lacks fits anything. Undefined if several
 * fit equally well.
 */
export function flightMeant(
  asked: FlightKey,
  loggedId: string | null,
  candidates: readonly FlownFlight[],
): FlownFlight | undefined {
  const identified =
    loggedId === null ? undefined : candidates.find((flight) => idOfFlown(flight) === loggedId);
  if (identified) return identified;

  const wanted = standardDesignator(asked);
  const fits = (a?: string, b?: string) => a === undefined || b === undefined || a === b;
  const ranked = candidates.flatMap((flight) => {
    const { carrier, flightNumber } = standardDesignator(flight);
    if (!fits(carrier, wanted.carrier) || !fits(flightNumber, wanted.flightNumber)) return [];
    const hasWholeName = carrier === wanted.carrier && flightNumber === wanted.flightNumber;
    const isPresentSchedule = flight.scheduledDeparture === asked.scheduledDeparture;
    const isSpeltAlike = flight.carrier === asked.carrier && flight.flightNumber === asked.flightNumber;
    return { flight, rank: 4 * Number(hasWholeName) + 2 * Number(isPresentSchedule) + Number(isSpeltAlike) };
  });
  const [best, second] = ranked.sort((a, b) => b.rank - a.rank);
  return best?.rank === second?.rank ? undefined : best?.flight;
}
