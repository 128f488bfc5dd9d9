import { getOrCreate } from '../../common/maps.js';
import { UNSEEN_CODE } from '../../common/vocabulary.js';
import { DAY_MINUTES } from '../instant.js';
import type { Minute } from '../timeline/minute.js';
import { FIELD, isValidRow, type Movements, ROW_LENGTH } from '../timeline/movements.js';
import type { FeedSnapshot, FeedView } from './feed-state.js';
import {
  COUNTED_MINUTES,
  DELAY_CAP_MINUTES,
  LATE_MINUTES,
  type Lateness,
  LatenessCounts,
  smoothedMean,
} from './lateness.js';

/** Priors for the means over one day. Their exact values matter little to trees, as long as they never change. */
const USUAL_LATE_SHARE = 0.15;
const USUAL_DELAY_MINUTES = 8;
const ROUTE_DELAY_CAP_MINUTES = 60;
const SAME_TIME_MINUTES = 30;

/** A value over all carriers' flights, and the same over those of the queried flight's carrier. */
export interface ByCarrier<Value> {
  all: Value;
  own: Value;
}

/** Recent lateness at an airport. The carrier's is smoothed towards the airport's, and that towards the network's. */
export function latenessOf(
  movements: Movements,
  carrier: number,
  snapshot: FeedSnapshot,
): ByCarrier<Lateness> {
  const status = snapshot[movements.kind];
  const { rows } = movements;
  const [own, others] = [new LatenessCounts(), new LatenessCounts()];
  for (let at = movements.offsetAfter(status.now - COUNTED_MINUTES); at < rows.length; at += ROW_LENGTH) {
    if (rows[at + FIELD.scheduled]! > status.now) break;
    (rows[at + FIELD.carrier] === carrier ? own : others).count(rows, at, status);
  }
  const all = others.add(own).smoothedTowards(status.overall);
  return { all, own: own.smoothedTowards(all) };
}

const missedShares = new WeakMap<FeedSnapshot, Map<Movements, number>>();

/** The `missedShare` over all carriers. It is cached by snapshot, since many aircraft come from one airport. */
export function missedShareOf(movements: Movements, snapshot: FeedSnapshot): number {
  const shares = getOrCreate(missedShares, snapshot, () => new Map<Movements, number>());
  return getOrCreate(shares, movements, () => latenessOf(movements, UNSEEN_CODE, snapshot).all.missedShare);
}

/** The share that was late, of the known movements that were scheduled in the last 24 hours. */
export function dayLateShareOf(
  movements: Movements,
  carrier: number,
  { now, knownUntil }: FeedSnapshot,
): ByCarrier<number> {
  const { rows } = movements;
  let [count, late, ownCount, ownLate] = [0, 0, 0, 0];
  for (let at = movements.offsetAfter(now - DAY_MINUTES); at < rows.length; at += ROW_LENGTH) {
    const scheduled = rows[at + FIELD.scheduled]!;
    if (scheduled > now) break;
    const actual = rows[at + FIELD.actual]!;
    if (actual > knownUntil || !isValidRow(rows, at, knownUntil)) continue;
    const isLate = Number(actual - scheduled >= LATE_MINUTES);
    const isOwn = Number(rows[at + FIELD.carrier] === carrier);
    count++;
    late += isLate;
    ownCount += isOwn;
    ownLate += isOwn & isLate;
  }
  return {
    all: smoothedMean(late, count, USUAL_LATE_SHARE),
    own: smoothedMean(ownLate, ownCount, USUAL_LATE_SHARE),
  };
}

/** Mean delays of a route's known arrivals that were scheduled in the last 24 hours. */
export interface RouteDay extends ByCarrier<number> {
  /** The delay of the carrier's flight that was scheduled to arrive about a day before this one, or NaN. */
  yesterday: number;
}

export function routeDayOf(
  arrivals: Movements,
  carrier: number,
  arrival: Minute,
  { now, knownUntil }: FeedView,
): RouteDay {
  const { rows } = arrivals;
  let [count, minutes, ownCount, ownMinutes, yesterday] = [0, 0, 0, 0, NaN];
  for (let at = arrivals.offsetAfter(now - DAY_MINUTES); at < rows.length; at += ROW_LENGTH) {
    const scheduled = rows[at + FIELD.scheduled]!;
    if (scheduled > now) break;
    if (rows[at + FIELD.actual]! > knownUntil || !isValidRow(rows, at, knownUntil)) continue;
    const delay = Math.max(0, rows[at + FIELD.actual]! - scheduled);
    count++;
    minutes += Math.min(delay, ROUTE_DELAY_CAP_MINUTES);
    if (rows[at + FIELD.carrier] !== carrier) continue;
    ownCount++;
    ownMinutes += Math.min(delay, ROUTE_DELAY_CAP_MINUTES);
    if (Math.abs(scheduled + DAY_MINUTES - arrival) <= SAME_TIME_MINUTES)
      yesterday = Math.min(delay, DELAY_CAP_MINUTES);
  }
  return {
    all: smoothedMean(minutes, count, USUAL_DELAY_MINUTES, 1),
    own: smoothedMean(ownMinutes, ownCount, USUAL_DELAY_MINUTES, 1),
    yesterday,
  };
}
