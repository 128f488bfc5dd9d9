import { type Instant, MINUTE } from './instant.js';

export const DELAY_CAUSES = [
  'weatherDelayMinutes',
  'nasDelayMinutes',
  'carrierDelayMinutes',
  'securityDelayMinutes',
  'lateAircraftDelayMinutes',
] as const;
export type DelayCause = (typeof DELAY_CAUSES)[number];

export const FLIGHT_STATUSES = ['scheduled', 'departed', 'arrived', 'cancelled', 'diverted'] as const;
export type FlightStatus = (typeof FLIGHT_STATUSES)[number];

/** What never changes about a flight. `null` is unknown. */
export interface FlightName {
  carrier: string | null;
  flightNumber: string | null;
  /** `Airport.code`, as is `destination`. */
  origin: string;
  destination: string;
}

/** The state of a flight. `null` is unknown. */
export interface Flight extends FlightName {
  /** The latest published one, against which delays count. */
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

/** A flight as it is stored. */
export interface FlightRecord extends Flight {
  /** No source gave `scheduledArrival`: it comes from the route's usual duration. */
  arrivalEstimated?: boolean;
  /** Kept where the source gave this and no delay, so that the delay follows a schedule that comes later. */
  actualArrival?: Instant | null;
  /** The airline's own estimates, at the gate. */
  estimatedDeparture?: Instant;
  estimatedArrival?: Instant;
  /** Set for a flight that has news, as is `date`. For any flight, `idOf` gives its id. */
  id?: string;
  date?: string;
  /** For a flight without news, the import that it came from, if that is known. */
  importId?: number;
}

export function statusOf(flight: FlightRecord): FlightStatus {
  if (flight.cancelled) return 'cancelled';
  if (flight.diverted) return 'diverted';
  if (flight.arrivalDelayMinutes !== null || flight.actualArrival != null) return 'arrived';
  return flight.departureDelayMinutes === null ? 'scheduled' : 'departed';
}

/** When the flight left the gate; infinite if it has not, so that `departedAt(flight) <= asOf` means "known". */
export function departedAt({ scheduledDeparture, departureDelayMinutes }: Flight): Instant {
  return departureDelayMinutes === null ? Infinity : scheduledDeparture + departureDelayMinutes * MINUTE;
}

/** When the flight reached the gate; infinite if it has not. */
export function landedAt({ scheduledArrival, arrivalDelayMinutes }: Flight): Instant {
  return arrivalDelayMinutes === null ? Infinity : scheduledArrival + arrivalDelayMinutes * MINUTE;
}
