import type { FlightVersion } from '../flights/flight-state.js';
import type { Instant } from '../instant.js';
import type { Timeline } from '../timeline/timeline.js';
import type { FeatureQuery } from './query.js';

/**
 * Turns a query from `queryAhead`, which has a flight's final state, into the one that could have been asked at that
 * lead time: with the schedule before a later retime, and the tail before a swap. Only a flight with news changes.
 */
export function queryAsKnown(query: FeatureQuery, { flights }: Timeline): FeatureQuery {
  if (!flights.hasNews) return query;
  const key = { ...query, origin: query.origin.code, destination: query.destination.code };
  const versions = flights.matching(key)?.versions;
  if (!versions) return query;
  const asOf = whenLeadWasReached(versions, query.scheduledDeparture - query.asOf);
  const known = versions.findLast(({ from }) => from <= asOf)?.flight;
  // Whoever asks before the feed has named the flight still knows its schedule.
  const { scheduledDeparture, scheduledArrival } = known ?? versions[0]!.flight;
  // The features take the tail from the stored flight, so that a simulated lag hides a swap too.
  return { ...query, scheduledDeparture, scheduledArrival, asOf, tailNumber: null };
}

/**
 * The first time at which the departure, as scheduled then, was at most `lead` away. Counting back from the final
 * schedule would let the time of asking give a later retime away.
 */
function whenLeadWasReached(versions: readonly FlightVersion[], lead: number): Instant {
  const index = versions.findIndex(({ to, flight }) => flight.scheduledDeparture - lead < to);
  const { from, flight } = versions[index]!;
  const reachedAt = flight.scheduledDeparture - lead;
  return index === 0 ? reachedAt : Math.min(Math.max(reachedAt, from), flight.scheduledDeparture);
}
