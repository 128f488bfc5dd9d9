import type { Airport } from '../airports/airport.js';
import { TAIL_KNOWN_BEFORE } from '../flights/flight-state.js';
import { type Instant, MINUTE } from '../instant.js';
import type { Forecast, Observation } from '../reports/report.js';
import type { Availability } from './availability.js';

/** The two ends of a flight. */
export const ENDS = ['origin', 'destination'] as const;
export type End = (typeof ENDS)[number];

/** Reports that stand in for the stored ones, in one query only. Observations are oldest first. */
export interface SuppliedWeather {
  observations: readonly Observation[];
  forecast?: Forecast;
}

/** What features are built for: a planned flight and the moment of asking. It holds no outcome, so none can leak. */
export interface FeatureQuery {
  carrier: string | null;
  flightNumber: string | null;
  tailNumber: string | null;
  /** Left out for a tail that the caller gave, which counts as known. */
  tailKnownAt?: Instant;
  origin: Airport;
  destination: Airport;
  scheduledDeparture: Instant;
  scheduledArrival: Instant;
  /** At or before the scheduled departure. */
  asOf: Instant;
  availability: Availability;
  suppliedWeather?: Partial<Record<End, SuppliedWeather>>;
}

export type PlannedFlight = Omit<FeatureQuery, 'tailKnownAt' | 'asOf' | 'availability' | 'suppliedWeather'>;

/** The query for a row of history, `leadMinutes` before its departure. If it may have news, add `queryAsKnown`. */
export function queryAhead(
  flight: PlannedFlight,
  leadMinutes: number,
  availability: Availability,
): FeatureQuery {
  const { carrier, flightNumber, tailNumber, origin, destination, scheduledDeparture, scheduledArrival } =
    flight;
  const asOf = scheduledDeparture - leadMinutes * MINUTE;
  return {
    carrier,
    flightNumber,
    tailNumber,
    tailKnownAt: scheduledDeparture - TAIL_KNOWN_BEFORE,
    origin,
    destination,
    scheduledDeparture,
    scheduledArrival,
    asOf,
    availability,
  };
}

export function scheduledAt(query: FeatureQuery, end: End): Instant {
  return end === 'origin' ? query.scheduledDeparture : query.scheduledArrival;
}

export function leadMinutesOf({ scheduledDeparture, asOf }: FeatureQuery): number {
  return (scheduledDeparture - asOf) / MINUTE;
}
