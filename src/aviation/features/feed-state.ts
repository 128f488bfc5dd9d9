import { MINUTE } from '../instant.js';
import type { FlightIndex, TrafficByCarrier, Way } from '../timeline/flight-index.js';
import { type Punctuality, Tally, WAITING_MINUTES } from '../timeline/punctuality.js';
import { getOrCreate } from '../timeline/sorted.js';
import type { Situation } from './feature.js';

/** How some departures or arrivals are going. Each share is NaN when nothing is known. */
export interface Lateness {
  /** Among those that happened in the last `RECENT_MINUTES`. */
  lateShare: number;
  meanDelayMinutes: number;
  /** Among those due in the last `DUE_MINUTES`: not there within 15 minutes, whether or not they are now. */
  missedShare: number;
  /** Among those due in the last `WAITING_MINUTES`: still not there. */
  waitingShare: number;
}

export const RECENT_MINUTES = 180;
export const DUE_MINUTES = 90;
/** A thin sample is filled up with this many flights like the whole network's. */
const PRIOR_FLIGHTS = 4;
const FEWEST_FLIGHTS = 5;
/** A feed that reports fewer of the movements that were due is incomplete, and its silence means nothing. */
const COMPLETE_SHARE = 0.6;

const UNKNOWN: Lateness = { lateShare: NaN, meanDelayMinutes: NaN, missedShare: NaN, waitingShare: NaN };

/**
 * The flight feed at one minute. A flight counts as "not there yet" only up to the last minute at which
 * its carrier reported any movement, so a feed that is absent or lags reads as unknown, not as late.
 */
export class FeedState {
  private readonly heard = {
    departures: new Map<string | null, number>(),
    arrivals: new Map<string | null, number>(),
  };
  private readonly cache = { departures: new Map<object, Lateness>(), arrivals: new Map<object, Lateness>() };

  constructor(
    private readonly flights: FlightIndex,
    readonly nowMinute: number,
    /** Before `nowMinute` only when a lag is simulated. */
    readonly knownMinute: number,
  ) {}

  /** The minute up to which this carrier's silence about a flight means that it has not moved. */
  heardUntil(carrier: string | null, way: Way): number {
    return getOrCreate(this.heard[way], carrier, () => {
      const punctuality = this.flights.everywhere.get(carrier)?.[way].punctuality;
      const last = punctuality?.lastMovedBy(this.knownMinute) ?? -Infinity;
      if (!punctuality || last <= this.nowMinute - RECENT_MINUTES) return -Infinity;
      const tally = new Tally();
      punctuality.addMoved(tally, last - RECENT_MINUTES, last);
      punctuality.addDue(tally, last - RECENT_MINUTES, last);
      return tally.moved >= COMPLETE_SHARE * tally.due ? last : -Infinity;
    });
  }

  /** Minutes since the last known movement of any flight; null after `RECENT_MINUTES`. */
  get silenceMinutes(): number | null {
    let last = -Infinity;
    for (const { departures, arrivals } of this.flights.everywhere.values()) {
      last = Math.max(
        last,
        departures.punctuality.lastMovedBy(this.knownMinute),
        arrivals.punctuality.lastMovedBy(this.knownMinute),
      );
    }
    return this.nowMinute - last < RECENT_MINUTES ? this.nowMinute - last : null;
  }

  ofAllCarriers(traffic: TrafficByCarrier, way: Way): Lateness {
    return getOrCreate(this.cache[way], traffic, () => {
      const sums = new Sums();
      for (const [carrier, own] of traffic) this.add(sums, carrier, own[way].punctuality, way);
      return traffic === this.flights.everywhere
        ? sums.alone()
        : sums.shrunkTo(this.ofAllCarriers(this.flights.everywhere, way));
    });
  }

  ofCarrier(traffic: TrafficByCarrier, carrier: string | null, way: Way): Lateness {
    const own = traffic.get(carrier);
    if (!own) return UNKNOWN;
    return getOrCreate(this.cache[way], own, () => {
      const sums = new Sums();
      this.add(sums, carrier, own[way].punctuality, way);
      return sums.shrunkTo(this.ofAllCarriers(traffic, way));
    });
  }

  private add(sums: Sums, carrier: string | null, punctuality: Punctuality, way: Way): void {
    punctuality.addMoved(sums.recent, this.nowMinute - RECENT_MINUTES, this.knownMinute);
    const heard = this.heardUntil(carrier, way);
    if (heard === -Infinity) return;
    punctuality.addDue(sums.recent, this.nowMinute - DUE_MINUTES, heard);
    punctuality.addDue(sums.couldWait, heard - WAITING_MINUTES, heard);
    sums.waiting += punctuality.waitingAt(heard);
  }
}

class Sums {
  readonly recent = new Tally();
  readonly couldWait = new Tally();
  waiting = 0;

  alone(): Lateness {
    return this.shares((sum, count) => (count < FEWEST_FLIGHTS ? NaN : sum / count));
  }

  /** With no flight of its own a share is unknown: the prior must not pass for news of this place. */
  shrunkTo(prior: Lateness): Lateness {
    return this.shares((sum, count, name) =>
      count === 0 ? NaN : (sum + PRIOR_FLIGHTS * prior[name]) / (count + PRIOR_FLIGHTS),
    );
  }

  private shares(share: (sum: number, count: number, name: keyof Lateness) => number): Lateness {
    const { moved, late, delayMinutes, due, missed } = this.recent;
    return {
      lateShare: share(late, moved, 'lateShare'),
      meanDelayMinutes: share(delayMinutes, moved, 'meanDelayMinutes'),
      missedShare: share(missed, due, 'missedShare'),
      waitingShare: share(this.waiting, this.couldWait.due, 'waitingShare'),
    };
  }
}

const KEPT_STATES = 4096;
const states = new WeakMap<FlightIndex, { revision: number; byMinute: Map<number, FeedState> }>();

/** Queries of the same minute share one state, until a flight changes. */
export function feedStateOf({
  query,
  timeline: { flights },
}: Pick<Situation, 'query' | 'timeline'>): FeedState {
  const nowMinute = Math.floor(query.asOf / MINUTE);
  const { feedLagMinutes } = query.availability;
  if (feedLagMinutes > 0) return new FeedState(flights, nowMinute, nowMinute - feedLagMinutes);
  let kept = states.get(flights);
  if (kept?.revision !== flights.revision || kept.byMinute.size > KEPT_STATES) {
    states.set(flights, (kept = { revision: flights.revision, byMinute: new Map() }));
  }
  return getOrCreate(kept.byMinute, nowMinute, () => new FeedState(flights, nowMinute, nowMinute));
}
