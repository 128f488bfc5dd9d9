import type { TrafficByCarrier, Way } from '../timeline/flight-index.js';
import { type Punctuality, Tally, WAITING_MINUTES } from '../timeline/punctuality.js';
import { getOrCreate } from '../timeline/sorted.js';
import { type FeedState, sharedByMinute } from './feed-state.js';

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
/** Shares move slowly, so all queries of so many minutes read those of the first. */
const SNAPSHOT_MINUTES = 10;

const UNKNOWN: Lateness = { lateShare: NaN, meanDelayMinutes: NaN, missedShare: NaN, waitingShare: NaN };

/** How late airports, carriers and the whole network are running at one minute. */
export class NetworkState {
  /** Minutes since the last known movement of any flight; null after `RECENT_MINUTES`. */
  readonly silenceMinutes: number | null;
  private readonly cache = { departures: new Map<object, Lateness>(), arrivals: new Map<object, Lateness>() };

  constructor(private readonly feed: FeedState) {
    const movements = [...feed.flights.everywhere.values()].flatMap(({ departures, arrivals }) => [
      departures,
      arrivals,
    ]);
    const last = Math.max(...movements.map(({ punctuality }) => punctuality.lastMovedBy(feed.knownMinute)));
    this.silenceMinutes = feed.nowMinute - last < RECENT_MINUTES ? feed.nowMinute - last : null;
  }

  ofAllCarriers(traffic: TrafficByCarrier, way: Way): Lateness {
    return getOrCreate(this.cache[way], traffic, () => {
      const sums = new Sums();
      for (const [carrier, own] of traffic) this.add(sums, carrier, own[way].punctuality, way);
      return traffic === this.feed.flights.everywhere
        ? sums.alone()
        : sums.shrunkTo(this.ofAllCarriers(this.feed.flights.everywhere, way));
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
    punctuality.addMoved(sums.recent, this.feed.nowMinute - RECENT_MINUTES, this.feed.knownMinute);
    const heard = this.feed.heardUntil(carrier, way);
    if (heard === -Infinity) return;
    punctuality.addDue(sums.recent, this.feed.nowMinute - DUE_MINUTES, heard);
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

export const networkStateOf = sharedByMinute(SNAPSHOT_MINUTES, (feed) => new NetworkState(feed));
