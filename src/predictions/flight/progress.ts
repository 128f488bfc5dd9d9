import { feedStateOf, NO_REPORT } from '../../aviation/features/feed-state.js';
import { departureOf, storedLegOf } from '../../aviation/features/own-flight.js';
import type { FeatureQuery } from '../../aviation/features/query.js';
import { type FlightRecord, type FlightStatus, statusOf } from '../../aviation/flight.js';
import { type Instant, MINUTE } from '../../aviation/instant.js';
import { isKnownBy } from '../../aviation/timeline/leg-state.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';

/** How far the flight of a request had come at the answer's `asOf`. */
export interface FlightProgress {
  /** Undefined for a flight that is not stored. */
  id: string | undefined;
  status: FlightStatus;
  /** Left out where a described flight has nothing to add to its description. */
  state?: FlightRecord;
  /** How long past its scheduled departure the flight is known to have been at the gate. */
  overdueMinutes?: number;
}

const NOT_STORED: FlightProgress = { id: undefined, status: 'scheduled' };

/** Of the stored flight that has all five fields of a described one, in its present schedule or an earlier one. */
export function progressOfDescribed(query: FeatureQuery, timeline: Timeline | undefined): FlightProgress {
  if (!timeline) return NOT_STORED;
  const { asOf } = query;
  const own = departureOf(query, timeline.flights);
  const leg = storedLegOf(query, own, asOf);
  if (!leg || (query.flightNumber === null && leg.flight.key.flightNumber !== null)) return NOT_STORED;
  const { id } = leg.flight;
  // Working a whole state out costs more than a prediction, so it is done only for the few flights that need it.
  const isAsDescribed =
    leg.departure === own.departure &&
    Math.min(leg.departed, leg.arrived) * MINUTE > asOf &&
    !isKnownBy(leg.cancelledAt, asOf) &&
    !isKnownBy(leg.divertedAt, asOf);
  const state = isAsDescribed ? undefined : leg.flight.at(asOf);
  return { id, status: state ? statusOf(state) : 'scheduled', state };
}

/**
 * For a flight of which no departure is known at `asOf`. Silence means "not yet" only up to the last departure that its
 * carrier has reported, so a feed that is absent or lags makes no flight overdue.
 */
export function overdueMinutesOf(query: FeatureQuery, asOf: Instant, timeline: Timeline): number | undefined {
  const { departures } = feedStateOf({ ...query, asOf }, timeline).snapshot;
  const lastReport = departures.lastReportOf(timeline.flights.carrierCodeOf(query));
  const minutes = lastReport - Math.ceil(query.scheduledDeparture / MINUTE);
  return lastReport !== NO_REPORT && minutes > 0 ? minutes : undefined;
}
