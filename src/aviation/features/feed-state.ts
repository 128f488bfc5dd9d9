import { MINUTE } from '../instant.js';
import type { FlightIndex, Way } from '../timeline/flight-index.js';
import { Tally } from '../timeline/punctuality.js';
import { getOrCreate } from '../timeline/sorted.js';
import type { Situation } from './feature.js';

/** A carrier that has reported nothing for this long counts as absent. */
const HEARD_MINUTES = 180;
/** A feed that reports fewer of the movements that were due is incomplete, and its silence means nothing. */
const COMPLETE_SHARE = 0.6;
const KEPT_MINUTES = 6 * 24 * 60;

/**
 * The flight feed at one minute. A flight counts as "not there yet" only up to the last minute at which
 * its carrier reported any movement, so a feed that is absent or lags reads as unknown, not as late.
 */
export class FeedState {
  private readonly heard = {
    departures: new Map<string | null, number>(),
    arrivals: new Map<string | null, number>(),
  };

  constructor(
    readonly flights: FlightIndex,
    readonly nowMinute: number,
    /** Before `nowMinute` only when a lag is simulated. */
    readonly knownMinute: number,
  ) {}

  /** The minute up to which this carrier's silence about a flight means that it has not moved. */
  heardUntil(carrier: string | null, way: Way): number {
    return getOrCreate(this.heard[way], carrier, () => {
      const punctuality = this.flights.everywhere.get(carrier)?.[way].punctuality;
      const last = punctuality?.lastMovedBy(this.knownMinute) ?? -Infinity;
      if (!punctuality || last <= this.nowMinute - HEARD_MINUTES) return -Infinity;
      const tally = new Tally();
      punctuality.addMoved(tally, last - HEARD_MINUTES, last);
      punctuality.addDue(tally, last - HEARD_MINUTES, last);
      return tally.moved >= COMPLETE_SHARE * tally.due ? last : -Infinity;
    });
  }
}

/** Makes a reader of a state that all queries within `stepMinutes` share, until a flight changes. */
export function sharedByMinute<State>(stepMinutes: number, create: (feed: FeedState) => State) {
  const states = new WeakMap<FlightIndex, { revision: number; byMinute: Map<number, State> }>();
  return ({ query, timeline: { flights } }: Pick<Situation, 'query' | 'timeline'>): State => {
    const askedMinute = Math.floor(query.asOf / MINUTE);
    const nowMinute = askedMinute - (askedMinute % stepMinutes);
    const knownMinute = askedMinute - query.availability.feedLagMinutes;
    if (knownMinute < nowMinute) return create(new FeedState(flights, nowMinute, knownMinute));
    let kept = states.get(flights);
    if (kept?.revision !== flights.revision || kept.byMinute.size * stepMinutes > KEPT_MINUTES) {
      states.set(flights, (kept = { revision: flights.revision, byMinute: new Map() }));
    }
    return getOrCreate(kept.byMinute, nowMinute, () => create(new FeedState(flights, nowMinute, nowMinute)));
  };
}

export const feedStateOf = sharedByMinute(1, (feed) => feed);
