import { MINUTE } from '../instant.js';
import { nextSerial } from '../../common/serial.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import { type Minute, NEVER } from '../timeline/leg.js';
import { FIELD, type Movements, ROW, type Way } from '../timeline/movements.js';
import type { Timeline } from '../timeline/timeline.js';
import { LATE_MINUTES, type Lateness, RECENT_MINUTES, TALLIED_MINUTES, Tally } from './lateness.js';
import type { FeatureQuery } from './query.js';

/** A carrier that has reported nothing for this long counts as absent. */
const HEARD_MINUTES = 180;
/** A feed that reports fewer of the movements that were due is incomplete, and its silence means nothing. */
const COMPLETE_SHARE = 0.6;
/** The whole network moves slowly, so all queries of so many minutes read the state of the first. */
const SNAPSHOT_MINUTES = 10;
const KEPT_SNAPSHOTS = 300;

export const UNHEARD: Minute = -NEVER;

/**
 * What the flight feed had told of all departures, or all arrivals, at one minute. A flight counts as "not there yet"
 * only up to the last minute at which its carrier reported any movement, so a feed that is absent or lags reads as
 * unknown, not as late.
 */
class WayState {
  /** By carrier code, the minute up to which silence about a flight means that it has not moved. */
  readonly heard: Int32Array;
  readonly lastMoved: Minute;
  readonly overall: Lateness;
  private readonly byCarrier: Lateness[];

  /** `known` is before `now` only when a lag is simulated. */
  constructor(movements: Movements, carriers: number, now: Minute, known: Minute) {
    const { rows } = movements;
    const end = known === UNHEARD ? 0 : movements.endOf(now);
    const start = movements.endOf(now - 2 * HEARD_MINUTES - LATE_MINUTES);
    const last = lastMovements(rows, start, end, known, carriers);
    const shortfalls = shortfallsOf(rows, start, end, last);
    this.lastMoved = Math.max(UNHEARD, ...last);
    this.heard = last.map((minute, carrier) =>
      minute > now - HEARD_MINUTES && shortfalls[carrier]! <= 0 ? minute : UNHEARD,
    );

    const tallies = Array.from({ length: carriers }, () => new Tally());
    for (let at = movements.endOf(now - TALLIED_MINUTES); at < end; at += ROW) {
      const carrier = rows[at + FIELD.carrier]!;
      const [scheduled, actual] = [rows[at + FIELD.scheduled]!, rows[at + FIELD.actual]!];
      tallies[carrier]!.count(scheduled, actual, now, known, this.heard[carrier]!);
    }
    this.overall = tallies.reduce((all, own) => all.add(own), new Tally()).alone();
    this.byCarrier = tallies.map((own) => own.shrunkTo(this.overall));
  }

  ofCarrier(carrier: number): Lateness {
    return this.byCarrier[carrier] ?? new Tally().alone();
  }
}

function lastMovements(rows: Int32Array, start: number, end: number, known: Minute, carriers: number) {
  const last = new Int32Array(carriers).fill(UNHEARD);
  for (let at = start; at < end; at += ROW) {
    const [carrier, actual] = [rows[at + FIELD.carrier]!, rows[at + FIELD.actual]!];
    if (actual <= known && actual > last[carrier]!) last[carrier] = actual;
  }
  return last;
}

/** How many more movements each carrier would have reported before its last one, were its feed complete. */
function shortfallsOf(rows: Int32Array, start: number, end: number, last: Int32Array): Float64Array {
  const [moved, due] = [new Int32Array(last.length), new Int32Array(last.length)];
  for (let at = start; at < end; at += ROW) {
    const carrier = rows[at + FIELD.carrier]!;
    const sinceMoved = last[carrier]! - rows[at + FIELD.actual]!;
    const sinceDue = last[carrier]! - rows[at + FIELD.scheduled]! - LATE_MINUTES;
    if (sinceMoved >= 0 && sinceMoved < HEARD_MINUTES) moved[carrier]!++;
    if (sinceDue >= 0 && sinceDue < HEARD_MINUTES) due[carrier]!++;
  }
  return Float64Array.from(due, (count, carrier) => COMPLETE_SHARE * count - moved[carrier]!);
}

export interface Snapshot extends Record<Way, WayState> {
  serial: number;
  now: Minute;
  known: Minute;
  /** Minutes since the last known movement of any flight; null after `RECENT_MINUTES`. */
  silenceMinutes: number | null;
}

function snapshotAt({ everywhere, carriers }: FlightIndex, now: Minute, known: Minute): Snapshot {
  const departures = new WayState(everywhere.departures, carriers.keys.length, now, known);
  const arrivals = new WayState(everywhere.arrivals, carriers.keys.length, now, known);
  const silence = now - Math.max(departures.lastMoved, arrivals.lastMoved);
  const silenceMinutes = silence < RECENT_MINUTES ? silence : null;
  return { serial: nextSerial(), now, known, departures, arrivals, silenceMinutes };
}

/** The flight feed as a query sees it. */
export interface FeedState {
  now: Minute;
  /** Later movements are not known. */
  known: Minute;
  snapshot: Snapshot;
}

const snapshots = new WeakMap<FlightIndex, { revision: number; byMoment: Map<number, Snapshot> }>();

/** Queries share snapshots until a flight changes. */
export function feedStateOf(query: FeatureQuery, { flights }: Timeline): FeedState {
  const now = Math.floor(query.asOf / MINUTE) | 0;
  const known = Math.max(now - query.availability.feedLagMinutes, UNHEARD) | 0;
  const takenAt = now - (now % SNAPSHOT_MINUTES);
  let kept = snapshots.get(flights);
  if (kept?.revision !== flights.revision)
    snapshots.set(flights, (kept = { revision: flights.revision, byMoment: new Map() }));
  const moment = known === UNHEARD ? UNHEARD : takenAt + NEVER * Math.max(0, takenAt - known);
  let snapshot = kept.byMoment.get(moment);
  if (!snapshot) {
    if (kept.byMoment.size >= KEPT_SNAPSHOTS) kept.byMoment.delete(kept.byMoment.keys().next().value!);
    kept.byMoment.set(moment, (snapshot = snapshotAt(flights, takenAt, Math.min(takenAt, known))));
  }
  return { now, known, snapshot };
}
