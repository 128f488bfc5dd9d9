import { departedAt, type FlightRecord, landedAt } from '../flight.js';
import { type FlightVersion, TAIL_KNOWN_BEFORE } from '../flights/flight-state.js';
import { type Instant, MINUTE, type Period } from '../instant.js';
import type { Estimate, LegState } from './leg-state.js';
import { type Minute, minuteOf, NEVER } from './minute.js';

const FOR_EVER: Period = { from: -Infinity, to: Infinity };

/** The one state of a row without news. Each fact has the time from which `historyAt` shows it. */
export function stateOfRow(row: FlightRecord, readAt: Instant): LegState {
  const landed = landedAt(row);
  const arrived = row.actualArrival ?? landed;
  return {
    valid: FOR_EVER,
    departure: minuteOf(row.scheduledDeparture),
    arrival: minuteOf(row.scheduledArrival),
    departed: minuteOf(departedAt(row)),
    landed: minuteOf(landed),
    arrived: minuteOf(arrived),
    tailNumber: row.tailNumber,
    tailKnownAt: Math.min(readAt, row.scheduledDeparture - TAIL_KNOWN_BEFORE),
    cancelledAt: row.cancelled ? Math.min(readAt, row.scheduledDeparture) : undefined,
    divertedAt: row.diverted
      ? Math.min(readAt, arrived < Infinity ? arrived : row.scheduledArrival)
      : undefined,
    departureEstimate: estimateOf(row.estimatedDeparture, readAt),
    arrivalEstimate: estimateOf(row.estimatedArrival, readAt),
  };
}

/** The states of a flight with news, oldest first. Versions that no feature could tell apart share one. */
export function statesOfVersions(versions: readonly FlightVersion[]): LegState[] {
  const states: LegState[] = [];
  let before: LegState | undefined;
  let retimedAt = -Infinity;
  for (const { from, to, flight } of versions) {
    const state = { ...stateOfRow(flight, from), valid: { from, to }, tailKnownAt: -Infinity };
    if (before && before.departure !== state.departure) retimedAt = from;
    if (flight.cancelled) state.cancelledAt = before?.cancelledAt ?? from;
    if (flight.diverted) state.divertedAt = before?.divertedAt ?? from;
    for (const field of ['departureEstimate', 'arrivalEstimate'] as const)
      if (state[field]?.time === before?.[field]?.time) state[field] = before?.[field];
    before = state;

    // An estimate that a later retime has overtaken would read as an early flight.
    const unlessOvertaken = (estimate: Estimate | undefined, scheduled: Minute) =>
      estimate && estimate.knownAt < retimedAt && estimate.time < scheduled ? undefined : estimate;
    const next = {
      ...state,
      departureEstimate: unlessOvertaken(state.departureEstimate, state.departure),
      arrivalEstimate: unlessOvertaken(state.arrivalEstimate, state.arrival),
    };
    const last = states.at(-1);
    if (last && canStandFor(next, last)) next.valid = { from: states.pop()!.valid.from, to };
    states.push(next);
  }
  return states;
}

function estimateOf(time: Instant | undefined, knownAt: Instant): Estimate | undefined {
  return time == null ? undefined : { time: minuteOf(time), knownAt };
}

/** Whether `next` differs only in facts that their own times hide for as long as `last` is valid. */
function canStandFor(next: LegState, last: LegState): boolean {
  const hidesMovement = (field: 'departed' | 'landed' | 'arrived') =>
    next[field] === last[field] || (last[field] === NEVER && next[field] * MINUTE >= last.valid.to);
  const hides = (field: 'cancelledAt' | 'divertedAt' | 'departureEstimate' | 'arrivalEstimate') => {
    const fact = next[field];
    const knownAt = typeof fact === 'object' ? fact.knownAt : fact;
    return fact === last[field] || (last[field] === undefined && knownAt! >= last.valid.to);
  };
  return (
    next.departure === last.departure &&
    next.arrival === last.arrival &&
    next.tailNumber === last.tailNumber &&
    (['departed', 'landed', 'arrived'] as const).every(hidesMovement) &&
    (['cancelledAt', 'divertedAt', 'departureEstimate', 'arrivalEstimate'] as const).every(hides)
  );
}

export function isSameState(a: LegState, b: LegState): boolean {
  const isSameEstimate = (x?: Estimate, y?: Estimate) => x?.time === y?.time && x?.knownAt === y?.knownAt;
  return (
    a.valid.from === b.valid.from &&
    a.valid.to === b.valid.to &&
    a.departure === b.departure &&
    a.arrival === b.arrival &&
    a.departed === b.departed &&
    a.landed === b.landed &&
    a.arrived === b.arrived &&
    a.tailNumber === b.tailNumber &&
    a.tailKnownAt === b.tailKnownAt &&
    a.cancelledAt === b.cancelledAt &&
    a.divertedAt === b.divertedAt &&
    isSameEstimate(a.departureEstimate, b.departureEstimate) &&
    isSameEstimate(a.arrivalEstimate, b.arrivalEstimate)
  );
}
