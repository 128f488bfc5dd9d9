import { type Instant, MINUTE } from './instant.js';

/** A flight is identified by carrier, number, origin, destination and scheduled departure. `null` is unknown. */
export interface Flight {
  carrier: string | null;
  flightNumber: string | null;
  /** `Airport.code`, as is `destination`. */
  origin: string;
  destination: string;
  scheduledDeparture: Instant;
  scheduledArrival: Instant;
  tailNumber: string | null;
  distanceMiles: number | null;
  /** Negative when early. It became known at `departedAt`. */
  departureDelayMinutes: number | null;
  /** Negative when early, or 0 where the source clips it. It became known at `landedAt`. */
  arrivalDelayMinutes: number | null;
  cancelled: boolean;
  diverted: boolean;
  /** Causes are 0 when the source has cause columns and leaves them empty, and null when it has none. */
  weatherDelayMinutes: number | null;
  nasDelayMinutes: number | null;
  carrierDelayMinutes: number | null;
  securityDelayMinutes: number | null;
  lateAircraftDelayMinutes: number | null;
}

/** When the flight left the gate; infinite if it has not, so that `departedAt(flight) <= asOf` means "known". */
export function departedAt({ scheduledDeparture, departureDelayMinutes }: Flight): Instant {
  return departureDelayMinutes === null ? Infinity : scheduledDeparture + departureDelayMinutes * MINUTE;
}

/** When the flight reached the gate; infinite if it has not. */
export function landedAt({ scheduledArrival, arrivalDelayMinutes }: Flight): Instant {
  return arrivalDelayMinutes === null ? Infinity : scheduledArrival + arrivalDelayMinutes * MINUTE;
}
