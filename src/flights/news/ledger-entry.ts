import { isDeepStrictEqual } from 'node:util';
import type { FlightName, FlightRecord } from '../../aviation/flight.js';
import { stateAt } from '../../aviation/flights/flight-state.js';
import { saysTheSame } from '../../aviation/flights/news.js';
import type { StoredNews } from './incoming-news.js';

/** One flight while news is being added to it. */
export class LedgerEntry {
  /** In the order of receipt. */
  news: StoredNews[] = [];
  state: FlightRecord | undefined;
  /** The state in the table. Undefined for a new flight. */
  storedState: FlightRecord | undefined;
  /** False for a row of history with one source, whose `news` only stands in for the row and is not stored. */
  isTracked = false;
  /** How many items with a `knownAt` have told something that no source had told. */
  newlyKnown = 0;

  constructor(
    readonly id: string,
    readonly name: FlightName,
    readonly date: string,
  ) {}

  /** Takes over what is stored. */
  restore(news: StoredNews[], isTracked: boolean): this {
    this.news = news;
    this.storedState = this.state = stateAt(this.name, news);
    this.isTracked = isTracked;
    return this;
  }

  get hasNewState(): boolean {
    return this.state !== this.storedState && !isDeepStrictEqual(this.state, this.storedState);
  }

  /** Whether anything has to be written. */
  get isTouched(): boolean {
    return this.isTracked ? this.news.some(({ id }) => id === undefined) : this.hasNewState;
  }

  /** Whether what was known of it at some time has changed. Told before the departure, even a repeat can do that. */
  get isChanged(): boolean {
    const isEarly = ({ id, receivedAt }: StoredNews) =>
      id === undefined && receivedAt < this.state!.scheduledDeparture;
    return this.hasNewState || this.newlyKnown > 0 || this.news.some(isEarly);
  }

  wasEverScheduledAt(departure: number | undefined): boolean {
    return departure !== undefined && this.news.some(({ facts }) => facts.scheduledDeparture === departure);
  }

  /** The news with more items, each after those that were received no later. */
  newsWith(items: readonly StoredNews[]): StoredNews[] {
    return [...this.news, ...items].sort((a, b) => a.receivedAt - b.receivedAt);
  }

  /**
   * Whether the item's source has said the same before, and saying it again can never matter. Without a `knownAt` it
   * can: it overrules what came in between, also once some of that has been taken back.
   */
  isRepeatedBy(item: StoredNews): boolean {
    const isOwn = (other: StoredNews) => other.source === item.source && other.importId === item.importId;
    const last = this.news.findLastIndex((other) => isOwn(other) && saysTheSame(other, item));
    if (last < 0) return false;
    if (item.knownAt !== null) return true;
    const since = this.news.slice(last + 1).filter(({ receivedAt }) => receivedAt <= item.receivedAt);
    if (!since.every(isOwn)) return false;
    const own = this.news.filter(isOwn);
    const changesNothing = (news: StoredNews[]) =>
      isDeepStrictEqual(stateAt(this.name, [...news, item]), stateAt(this.name, news));
    return since.length === 0 || (changesNothing(own) && changesNothing(this.news));
  }
}
