import type { Flight } from '../aviation/flight.js';
import { type Instant, MINUTE } from '../aviation/instant.js';

/** A flight with what is needed to merge partial news of it in any order. */
export interface FlightRecord extends Flight {
  /** No source gave `scheduledArrival`: it comes from the route's usual duration. */
  arrivalEstimated?: boolean;
  /** Kept where the source gave this and no delay, so that the delay follows a schedule that comes later. */
  actualArrival?: Instant | null;
  /** Its zeros are meant, unlike a file's, which may stand for "early" or "not known yet". Not stored. */
  exact?: boolean;
}

/** A delay against an estimated arrival would be a made-up label, so it stays unknown. */
export function arrivalDelayOf(flight: FlightRecord): number | null {
  if (flight.actualArrival == null) return flight.arrivalDelayMinutes;
  return flight.arrivalEstimated
    ? null
    : Math.round((flight.actualArrival - flight.scheduledArrival) / MINUTE);
}

/** What either knows is kept. Where they disagree, the later wins. */
export function mergeFlights(earlier: FlightRecord, later: FlightRecord): FlightRecord {
  const hasArrived = (flight: FlightRecord) =>
    flight.arrivalDelayMinutes !== null || flight.actualArrival != null;
  const schedule = later.arrivalEstimated ? earlier : later;
  const arrival = hasArrived(later) ? later : earlier;
  // An empty cause is read as 0, also in a schedule that cannot know the causes yet.
  const knowsCauses = later.exact || hasArrived(later) || hasCause(later) || !hasArrived(earlier);
  const [first, second] = knowsCauses ? [later, earlier] : [earlier, later];
  const merged: FlightRecord = {
    ...later,
    scheduledArrival: schedule.scheduledArrival,
    arrivalEstimated: schedule.arrivalEstimated ?? false,
    tailNumber: later.tailNumber ?? earlier.tailNumber,
    distanceMiles: later.distanceMiles ?? earlier.distanceMiles,
    departureDelayMinutes: mergeDelays(earlier, later, 'departureDelayMinutes'),
    arrivalDelayMinutes: mergeDelays(earlier, later, 'arrivalDelayMinutes'),
    actualArrival: arrival.actualArrival ?? null,
    cancelled: later.cancelled || (earlier.cancelled && !hasArrived(later)),
    diverted: later.diverted || earlier.diverted,
  };
  for (const cause of CAUSES) merged[cause] = first[cause] ?? second[cause];
  merged.arrivalDelayMinutes = arrivalDelayOf(merged);
  return merged;
}

const CAUSES = [
  'weatherDelayMinutes',
  'nasDelayMinutes',
  'carrierDelayMinutes',
  'securityDelayMinutes',
  'lateAircraftDelayMinutes',
] as const;

function hasCause(flight: Flight): boolean {
  return CAUSES.some((cause) => flight[cause]);
}

/** Some sources write 0 for every early flight, which does not contradict one that says how early. */
function mergeDelays(
  earlier: Flight,
  later: FlightRecord,
  field: 'departureDelayMinutes' | 'arrivalDelayMinutes',
): number | null {
  const isClipped = later[field] === 0 && !later.exact && (earlier[field] ?? 0) < 0;
  return isClipped ? earlier[field] : (later[field] ?? earlier[field]);
}
