import type { Leg } from '../timeline/leg.js';
import type { Minute } from '../timeline/minute.js';
import { type FeedView, NO_REPORT } from './feed-state.js';
import type { ScheduleProfile } from './schedule-profile.js';

/** A leg that is this overdue was most likely cancelled, and holds up no later one. */
const ABANDONED_MINUTES = 180;
/** Crews that are behind beat the usual turnaround by about this much. */
const HURRIED_MINUTES = 5;

/** How an aircraft's earlier legs are going, from what was known. Null is unknown. */
export interface InboundProgress {
  /** Earlier legs that have not landed. */
  legsToGo: number;
  /** Of the last leg: 0 has not departed, 1 is in the air, 2 has landed. */
  stage: number | null;
  /** The delay at the aircraft's latest known departure or landing. */
  knownDelayMinutes: number | null;
  /** The delay at its latest known departure; negative when early. */
  departureDelayMinutes: number | null;
  /** How long its next departure or landing is past due. */
  overdueMinutes: number | null;
  /** How late the last leg is set to land. */
  projectedArrivalDelayMinutes: number | null;
  /** By how much the aircraft is set to miss this departure; negative is time to spare. */
  projectedDelayMinutes: number | null;
  /** Scheduled time to spare: in the last turnaround, in the tightest one to come, and summed over those to come. */
  lastSlackMinutes: number;
  leastSlackMinutes: number;
  slackMinutes: number;
}

/** Carries the latest known delay through the legs that remain. `legs` is oldest first and not empty. */
export function inboundProgress(
  legs: readonly Leg[],
  departure: Minute,
  { knownUntil, snapshot }: FeedView,
  profile: ScheduleProfile,
): InboundProgress {
  const last = legs.at(-1)!;
  const lastMoved = legs.findLastIndex((leg) => leg.departed <= knownUntil || leg.landed <= knownUntil);
  const moved = lastMoved < 0 ? undefined : legs[lastMoved];
  const hasLanded = moved !== undefined && moved.landed <= knownUntil;
  // A leg with no reported departure or landing is known not to have had one up to these times.
  const departuresReportedAt = snapshot.departures.lastReportAt[last.carrierCode]!;
  const arrivalsReportedAt = snapshot.arrivals.lastReportAt[last.carrierCode]!;
  const isReporting = departuresReportedAt > NO_REPORT || arrivalsReportedAt > NO_REPORT;

  // When the current leg is projected to land, and when the aircraft can then leave again.
  let [arrival, ready] = [NO_REPORT, NO_REPORT];
  let [legsToGo, overdue] = [0, 0];
  let [lastSlack, leastSlack, slack] = [0, Infinity, 0];
  for (let index = Math.max(lastMoved, 0); index < legs.length; index++) {
    const leg = legs[index]!;
    if (leg !== moved && leg !== last && departuresReportedAt - leg.departure > ABANDONED_MINUTES) continue;
    if (leg === moved && hasLanded) {
      arrival = leg.landed;
    } else {
      const start = leg === moved ? leg.departed : Math.max(leg.departure, departuresReportedAt, ready);
      arrival = Math.max(start + leg.arrival - leg.departure, arrivalsReportedAt);
      overdue = Math.max(
        overdue,
        arrivalsReportedAt - leg.arrival,
        leg === moved ? 0 : departuresReportedAt - leg.departure,
      );
      legsToGo++;
    }
    const turn = profile.usualTurnMinutes(leg.carrier, leg.destination.code) - HURRIED_MINUTES;
    ready = arrival + turn;
    lastSlack = (leg === last ? departure : legs[index + 1]!.departure) - leg.arrival - turn;
    leastSlack = Math.min(leastSlack, lastSlack);
    slack += lastSlack;
  }

  const isKnown = moved !== undefined || isReporting;
  return {
    legsToGo,
    stage: moved === last ? 1 + Number(hasLanded) : isReporting ? 0 : null,
    knownDelayMinutes: moved
      ? Math.max(0, hasLanded ? moved.landed - moved.arrival : moved.departed - moved.departure)
      : null,
    departureDelayMinutes: moved && moved.departed <= knownUntil ? moved.departed - moved.departure : null,
    overdueMinutes: isReporting ? overdue : null,
    // Some sources give an early arrival as on time, so all count that way.
    projectedArrivalDelayMinutes: isKnown ? Math.max(0, arrival - last.arrival) : null,
    projectedDelayMinutes: isKnown ? ready - departure : null,
    lastSlackMinutes: lastSlack,
    leastSlackMinutes: leastSlack,
    slackMinutes: slack,
  };
}
