import { type Instant, MINUTE } from '../instant.js';
import type { Place } from './flight-index.js';
import type { Movements } from './movements.js';

/** Whole minutes since 1970. Unlike an instant, it fits in a small integer and needs no allocation. */
export type Minute = number;

/** The time of a movement that has not happened. */
export const NEVER: Minute = 2 ** 30;

/** Rounded up, so that nothing counts as known before it happened. */
export function minuteOf(instant: Instant): Minute {
  return Math.min(Math.ceil(instant / MINUTE), NEVER) | 0;
}

/** What features read of a flight. */
export interface Leg {
  readonly carrier: string | null;
  readonly flightNumber: string | null;
  /** By `FlightIndex.carriers` and `FlightIndex.flightNumbers`. */
  readonly carrierCode: number;
  readonly numberCode: number;
  readonly origin: Place;
  readonly destination: Place;
  readonly departure: Minute;
  arrival: Minute;
  departed: Minute;
  landed: Minute;
  tailNumber: string | null;
  /** The departures of that tail number. */
  aircraft: Movements | undefined;
  /** The likely leg before this one, as found when its origin's arrivals had this `Movements.orderSerial`. */
  presumedInbound: Leg | undefined;
  presumedAt: number | undefined;
}
