import { type Instant, MINUTE } from '../instant.js';
import { estimateKnownBy, isKnownBy } from '../timeline/leg-state.js';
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
  /** Whether the leg that the aircraft last flew was diverted. */
  isDiverted: boolean | null;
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

/**
 * Carries the latest known delay, and the airline's estimates, through the legs that remain. `legs` is oldest first and
 * not empty. `newsUntil` is that of a `Sight`.
 */
export function inboundProgress(
  legs: readonly Leg[],
  departure: Minute,
  { knownUntil, snapshot }: FeedView,
  newsUntil: Instant,
  profile: ScheduleProfile,
): InboundProgress {
  const last = legs.at(-1)!;
  const landingOf = (leg: Leg) => (leg.arrived * MINUTE <= newsUntil ? leg.arrived : leg.landed);
  const lastMoved = legs.findLastIndex(
    (leg) =>
      leg.departed <= knownUntil || landingOf(leg) <= knownUntil || isKnownBy(leg.divertedAt, newsUntil),
  );
  const moved = lastMoved < 0 ? undefined : legs[lastMoved];
  const hasLanded = moved !== undefined && landingOf(moved) <= knownUntil;
  const hasDeparted = moved !== undefined && moved.departed <= knownUntil;
  const isDiverted = isKnownBy(moved?.divertedAt, newsUntil);
  // A leg with no reported departure or landing is known not to have had one up to these times.
  const departuresReportedAt = snapshot.departures.lastReportOf(last.carrierCode);
  const arrivalsReportedAt = snapshot.arrivals.lastReportOf(last.carrierCode);
  const isReporting = departuresReportedAt > NO_REPORT || arrivalsReportedAt > NO_REPORT;

  // When the current leg is projected to land, and when the aircraft can then leave again.
  let [arrival, ready] = [NO_REPORT, NO_REPORT];
  let [legsToGo, overdue] = [0, 0];
  let [lastSlack, leastSlack, slack] = [0, Infinity, 0];
  let isEstimated = false;
  // The schedule does not say when an aircraft will come back from another airport.
  let isStranded = false;
  for (let index = Math.max(lastMoved, 0); index < legs.length; index++) {
    const leg = legs[index]!;
    const leaves = estimateKnownBy(leg.departureEstimate, newsUntil);
    const due = Math.max(leg.departure, leaves?.time ?? NO_REPORT);
    if (leg !== moved && leg !== last && departuresReportedAt - due > ABANDONED_MINUTES) continue;
    if (leg === moved && hasLanded) {
      arrival = landingOf(leg);
    } else {
      const isUnderWay = leg === moved && hasDeparted;
      const start = isUnderWay ? leg.departed : Math.max(due, departuresReportedAt, ready);
      const lands = estimateKnownBy(leg.arrivalEstimate, newsUntil);
      // Only an estimate from after the departure knows better than the scheduled duration.
      const isFresh = lands !== undefined && isUnderWay && lands.knownAt >= start * MINUTE;
      const earliest = isFresh ? start : start + leg.arrival - leg.departure;
      arrival = Math.max(earliest, lands?.time ?? NO_REPORT, arrivalsReportedAt);
      isEstimated ||= (leaves ?? lands) !== undefined;
      if (leg === moved && isDiverted) isStranded = !lands || lands.knownAt < leg.divertedAt!;
      overdue = Math.max(
        overdue,
        arrivalsReportedAt - leg.arrival,
        leg === moved ? 0 : departuresReportedAt - leg.departure,
      );
      legsToGo++;
    }
    const turn = profile.usualTurnMinutes(leg.flight.key.carrier, leg.destination.code) - HURRIED_MINUTES;
    ready = arrival + turn;
    lastSlack = (leg === last ? departure : legs[index + 1]!.departure) - leg.arrival - turn;
    leastSlack = Math.min(leastSlack, lastSlack);
    slack += lastSlack;
  }

  const isKnown = !isStranded && (moved !== undefined || isReporting || isEstimated);
  return {
    legsToGo,
    stage: moved === last ? 1 + Number(hasLanded) : isReporting ? 0 : null,
    isDiverted: moved ? isDiverted : null,
    knownDelayMinutes:
      hasLanded || hasDeparted
        ? Math.max(0, hasLanded ? landingOf(moved) - moved.arrival : moved.departed - moved.departure)
        : null,
    departureDelayMinutes: hasDeparted ? moved.departed - moved.departure : null,
    overdueMinutes: isReporting ? overdue : null,
    // Some sources give an early arrival as on time, so all count that way.
    projectedArrivalDelayMinutes: isKnown ? Math.max(0, arrival - last.arrival) : null,
    projectedDelayMinutes: isKnown ? ready - departure : null,
    lastSlackMinutes: lastSlack,
    leastSlackMinutes: leastSlack,
    slackMinutes: slack,
  };
}
