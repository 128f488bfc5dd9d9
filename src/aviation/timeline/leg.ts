import type { Instant, Period } from '../instant.js';
import type { Minute } from './minute.js';
import type { StoredFlight } from './stored-flight.js';
import type { AirportTraffic } from './traffic.js';

/** The airline's own estimate of a departure or an arrival. */
export interface Estimate {
  time: Minute;
  /** When this time was first given. */
  knownAt: Instant;
}

/**
 * What features read of a flight, during the period in which it was the known state. A fact with a time of its own
 * may lie after a query's `asOf`, so every reader must check that time too.
 */
export interface LegState {
  valid: Period;
  /** Scheduled times. */
  departure: Minute;
  arrival: Minute;
  /** Actual times, or `NEVER`. `landed` is set only where the arrival's delay is known, `arrived` for any arrival. */
  departed: Minute;
  landed: Minute;
  arrived: Minute;
  tailNumber: string | null;
  tailKnownAt: Instant;
  /** When these became known. */
  cancelledAt: Instant | undefined;
  divertedAt: Instant | undefined;
  departureEstimate: Estimate | undefined;
  arrivalEstimate: Estimate | undefined;
}

/** A state as the index holds it, linked to its flight and airports. A change replaces the leg. */
export interface Leg extends Readonly<LegState> {
  readonly flight: StoredFlight;
  /** Codes from `FlightIndex.carriers` and `FlightIndex.flightNumbers`, the same for every spelling. */
  readonly carrierCode: number;
  readonly numberCode: number;
  readonly origin: AirportTraffic;
  readonly destination: AirportTraffic;
  isRemoved: boolean;
  /** A cached guess of the leg before this one. It holds while the day of departure has `presumedAtRevision`. */
  presumedInbound: Leg | undefined;
  presumedAtRevision: number | undefined;
}

export function isValidAt({ valid }: LegState, asOf: Instant): boolean {
  return valid.from <= asOf && asOf < valid.to;
}

export function isKnownBy(knownAt: Instant | undefined, asOf: Instant): boolean {
  return knownAt !== undefined && knownAt <= asOf;
}

export function estimateKnownBy(estimate: Estimate | undefined, asOf: Instant): Estimate | undefined {
  return estimate && estimate.knownAt <= asOf ? estimate : undefined;
}
