import { DAY_MINUTES } from '../instant.js';
import { UNSEEN_CODE } from '../../common/vocabulary.js';
import type { Minute } from '../timeline/leg.js';
import { FIELD, type Movements, ROW } from '../timeline/movements.js';
import { getOrCreate } from '../../common/maps.js';
import type { FeedState, Snapshot } from './feed-state.js';
import {
  COUNTED_DELAY_MINUTES,
  LATE_MINUTES,
  type Lateness,
  shrunk,
  TALLIED_MINUTES,
  Tally,
} from './lateness.js';

/** Priors for a day's few flights. Trees only need them to be the same for all. */
const USUAL_LATE_SHARE = 0.15;
const USUAL_DELAY_MINUTES = 8;
const COUNTED_ROUTE_DELAY_MINUTES = 60;
const SAME_TIME_MINUTES = 30;

/** Of all carriers, and of the flight's own. */
export interface ByCarrier<Value> {
  all: Value;
  own: Value;
}

/** How some of an airport's movements have gone in the last hours. */
export function latenessOf(movements: Movements, carrier: number, snapshot: Snapshot): ByCarrier<Lateness> {
  const { now, known } = snapshot;
  const { heard, overall } = snapshot[movements.way];
  const { rows } = movements;
  const [own, others] = [new Tally(), new Tally()];
  for (let at = movements.endOf(now - TALLIED_MINUTES); at < rows.length; at += ROW) {
    const scheduled = rows[at + FIELD.scheduled]!;
    if (scheduled > now) break;
    const flownBy = rows[at + FIELD.carrier]!;
    (flownBy === carrier ? own : others).count(
      scheduled,
      rows[at + FIELD.actual]!,
      now,
      known,
      heard[flownBy]!,
    );
  }
  const all = others.add(own).shrunkTo(overall);
  return { all, own: own.shrunkTo(all) };
}

const missedShares = new WeakMap<Snapshot, Map<Movements, number>>();

/** Of all carriers. It is read once for each snapshot, since many aircraft come from one airport. */
export function missedShareOf(movements: Movements, snapshot: Snapshot): number {
  let shares = missedShares.get(snapshot);
  if (!shares) missedShares.set(snapshot, (shares = new Map<Movements, number>()));
  return getOrCreate(shares, movements, () => latenessOf(movements, UNSEEN_CODE, snapshot).all.missedShare);
}

/** Among the known movements that were scheduled in the last 24 hours. */
export function dayLateShareOf(
  movements: Movements,
  carrier: number,
  { now, known }: Snapshot,
): ByCarrier<number> {
  const { rows } = movements;
  let [count, late, ownCount, ownLate] = [0, 0, 0, 0];
  for (let at = movements.endOf(now - DAY_MINUTES); at < rows.length; at += ROW) {
    const scheduled = rows[at + FIELD.scheduled]!;
    if (scheduled > now) break;
    const actual = rows[at + FIELD.actual]!;
    if (actual > known) continue;
    const isLate = Number(actual - scheduled >= LATE_MINUTES);
    const isOwn = Number(rows[at + FIELD.carrier] === carrier);
    count++;
    late += isLate;
    ownCount += isOwn;
    ownLate += isOwn & isLate;
  }
  return { all: shrunk(late, count, USUAL_LATE_SHARE), own: shrunk(ownLate, ownCount, USUAL_LATE_SHARE) };
}

/** Mean delays of a route's known arrivals that were scheduled in the last 24 hours. */
export interface RouteDay extends ByCarrier<number> {
  /** Of the carrier's flight that was to arrive a day before this one. */
  yesterday: number;
}

export function routeDayOf(
  arrivals: Movements,
  carrier: number,
  arrival: Minute,
  { now, known }: FeedState,
): RouteDay {
  const { rows } = arrivals;
  let [count, minutes, ownCount, ownMinutes, yesterday] = [0, 0, 0, 0, NaN];
  for (let at = arrivals.endOf(now - DAY_MINUTES); at < rows.length; at += ROW) {
    const scheduled = rows[at + FIELD.scheduled]!;
    if (scheduled > now) break;
    if (rows[at + FIELD.actual]! > known) continue;
    const delay = Math.max(0, rows[at + FIELD.actual]! - scheduled);
    count++;
    minutes += Math.min(delay, COUNTED_ROUTE_DELAY_MINUTES);
    if (rows[at + FIELD.carrier] !== carrier) continue;
    ownCount++;
    ownMinutes += Math.min(delay, COUNTED_ROUTE_DELAY_MINUTES);
    if (Math.abs(scheduled + DAY_MINUTES - arrival) <= SAME_TIME_MINUTES)
      yesterday = Math.min(delay, COUNTED_DELAY_MINUTES);
  }
  return {
    all: shrunk(minutes, count, USUAL_DELAY_MINUTES, 1),
    own: shrunk(ownMinutes, ownCount, USUAL_DELAY_MINUTES, 1),
    yesterday,
  };
}
