import { getOrCreate } from '../../common/maps.js';
import { nextSerial } from '../../common/serial.js';
import { MINUTE } from '../instant.js';
import type { FlightIndex } from '../timeline/flight-index.js';
import { type Minute, NEVER } from '../timeline/minute.js';
import { FIELD, isValidRow, type MovementKind, type Movements, ROW_LENGTH } from '../timeline/movements.js';
import type { Timeline } from '../timeline/timeline.js';
import {
  COUNTED_MINUTES,
  type FeedHorizon,
  LATE_MINUTES,
  type Lateness,
  LatenessCounts,
  RECENT_MINUTES,
} from './lateness.js';
import type { FeatureQuery } from './query.js';

/** A carrier that has reported nothing for this long counts as absent. */
const SILENT_MINUTES = 180;
/** A carrier that reports a smaller share of its due movements has an incomplete feed, and counts as absent too. */
const COMPLETE_SHARE = 0.6;
/** The network changes slowly, so its state is taken once in this many minutes and shared by later queries. */
const SNAPSHOT_MINUTES = 10;
const KEPT_SNAPSHOTS = 300;

/** Earlier than any movement: the time of the last report when there is none to trust. */
export const NO_REPORT: Minute = -NEVER;

/**
 * What the flight feed had reported of all departures, or all arrivals, at one minute. A flight counts as waiting only
 * up to its carrier's last report, so a feed that is absent or lags reads as unknown, not as late.
 */
class NetworkStatus implements FeedHorizon {
  readonly lastReportAt: Int32Array;
  readonly lastMoved: Minute;
  readonly overall: Lateness;
  private readonly byCarrier: Lateness[];

  constructor(
    movements: Movements,
    carriers: number,
    readonly now: Minute,
    readonly knownUntil: Minute,
  ) {
    const { rows } = movements;
    const end = knownUntil === NO_REPORT ? 0 : movements.offsetAfter(now);
    const start = movements.offsetAfter(now - 2 * SILENT_MINUTES - LATE_MINUTES);
    const last = lastMovements(rows, start, end, knownUntil, carriers);
    const shortfalls = shortfallsOf(rows, start, end, knownUntil, last);
    this.lastMoved = Math.max(NO_REPORT, ...last);
    this.lastReportAt = last.map((minute, carrier) =>
      minute > now - SILENT_MINUTES && shortfalls[carrier]! <= 0 ? minute : NO_REPORT,
    );

    const counts = Array.from({ length: carriers }, () => new LatenessCounts());
    for (let at = movements.offsetAfter(now - COUNTED_MINUTES); at < end; at += ROW_LENGTH)
      counts[rows[at + FIELD.carrier]!]!.count(rows, at, this);
    this.overall = counts.reduce((all, own) => all.add(own), new LatenessCounts()).unsmoothed();
    this.byCarrier = counts.map((own) => own.smoothedTowards(this.overall));
  }

  /** A carrier may have come into the index since, with flights of other days. */
  lastReportOf(carrier: number): Minute {
    return this.lastReportAt[carrier] ?? NO_REPORT;
  }

  ofCarrier(carrier: number): Lateness {
    return this.byCarrier[carrier] ?? new LatenessCounts().unsmoothed();
  }
}

/** By carrier code, the time of the latest known movement among the rows from `start` to `end`. */
function lastMovements(rows: Int32Array, start: number, end: number, knownUntil: Minute, carriers: number) {
  const last = new Int32Array(carriers).fill(NO_REPORT);
  for (let at = start; at < end; at += ROW_LENGTH) {
    const [carrier, actual] = [rows[at + FIELD.carrier]!, rows[at + FIELD.actual]!];
    if (actual <= knownUntil && actual > last[carrier]! && isValidRow(rows, at, knownUntil))
      last[carrier] = actual;
  }
  return last;
}

/** By carrier code, how many movements short of `COMPLETE_SHARE` it was in the hours before its last report. */
function shortfallsOf(
  rows: Int32Array,
  start: number,
  end: number,
  knownUntil: Minute,
  last: Int32Array,
): Float64Array {
  const [moved, due] = [new Int32Array(last.length), new Int32Array(last.length)];
  for (let at = start; at < end; at += ROW_LENGTH) {
    if (!isValidRow(rows, at, knownUntil)) continue;
    const carrier = rows[at + FIELD.carrier]!;
    const sinceMoved = last[carrier]! - rows[at + FIELD.actual]!;
    const sinceDue = last[carrier]! - rows[at + FIELD.scheduled]! - LATE_MINUTES;
    if (sinceMoved >= 0 && sinceMoved < SILENT_MINUTES) moved[carrier]!++;
    if (sinceDue >= 0 && sinceDue < SILENT_MINUTES) due[carrier]!++;
  }
  return Float64Array.from(due, (count, carrier) => COMPLETE_SHARE * count - moved[carrier]!);
}

/** The state of the whole network at a multiple of `SNAPSHOT_MINUTES`. */
export interface FeedSnapshot extends Record<MovementKind, NetworkStatus> {
  serial: number;
  /** The snapshot holds while `revisionFor` gives this. */
  revision: number;
  now: Minute;
  knownUntil: Minute;
  /** Minutes since the last known movement of any flight; null after `RECENT_MINUTES`. */
  silenceMinutes: number | null;
}

/** Without a feed, one snapshot serves all days, and it depends only on how many carriers there are. */
function revisionFor(flights: FlightIndex, now: Minute, knownUntil: Minute): number {
  return knownUntil === NO_REPORT ? flights.carriers.keys.length : flights.revisionAt(now);
}

function snapshotAt(flights: FlightIndex, now: Minute, knownUntil: Minute): FeedSnapshot {
  const { everywhere, carriers } = flights;
  const revision = revisionFor(flights, now, knownUntil);
  const departures = new NetworkStatus(everywhere.departures, carriers.keys.length, now, knownUntil);
  const arrivals = new NetworkStatus(everywhere.arrivals, carriers.keys.length, now, knownUntil);
  const silence = now - Math.max(departures.lastMoved, arrivals.lastMoved);
  const silenceMinutes = silence < RECENT_MINUTES ? silence : null;
  return { serial: nextSerial(), revision, now, knownUntil, departures, arrivals, silenceMinutes };
}

/** The flight feed as a query sees it. */
export interface FeedView {
  now: Minute;
  /** Later movements are hidden. Unlike the snapshot's times, this and `now` are the query's own. */
  knownUntil: Minute;
  snapshot: FeedSnapshot;
}

const snapshots = new WeakMap<FlightIndex, Map<Minute | string, FeedSnapshot>>();

/** Requests have no lag, so their key is a plain number and costs no allocation. */
function snapshotKey(takenAt: Minute, knownUntil: Minute): Minute | string {
  if (knownUntil === NO_REPORT) return 'no feed';
  return knownUntil >= takenAt ? takenAt : `${takenAt}, known until ${knownUntil}`;
}

/** Queries share snapshots until a flight changes that bears on their day. */
export function feedStateOf(query: FeatureQuery, { flights }: Timeline): FeedView {
  const now = Math.floor(query.asOf / MINUTE) | 0;
  const knownUntil = Math.max(now - query.availability.feedLagMinutes, NO_REPORT) | 0;
  const takenAt = now - (now % SNAPSHOT_MINUTES);
  const cache = getOrCreate(snapshots, flights, () => new Map<Minute | string, FeedSnapshot>());
  const key = snapshotKey(takenAt, knownUntil);
  let snapshot = cache.get(key);
  if (snapshot?.revision !== revisionFor(flights, takenAt, knownUntil)) {
    if (!snapshot && cache.size >= KEPT_SNAPSHOTS) cache.delete(cache.keys().next().value!);
    cache.set(key, (snapshot = snapshotAt(flights, takenAt, Math.min(takenAt, knownUntil))));
  }
  return { now, knownUntil, snapshot };
}
