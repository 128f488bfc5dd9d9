import { isDeepStrictEqual } from 'node:util';
import { stateAt } from '../../aviation/flights/flight-state.js';
import { designatorOf, type FlightKey, idOfKey, keyOfId } from '../../aviation/flights/identity.js';
import { saysTheSame } from '../../aviation/flights/news.js';
import { type Instant, MINUTE } from '../../aviation/instant.js';
import { getOrCreate } from '../../common/maps.js';
import { type IncomingNews, ItemError, type NewsReceipt, type StoredNews } from './incoming-news.js';
import { LedgerEntry } from './ledger-entry.js';
import { describe, flightOf, onDateOf } from './matching.js';
import { MAX_NEWS_OF_FLIGHT, refuseUnfitItem, refuseWrongItem } from './plausibility.js';

export interface LedgerOptions {
  now: Instant;
  /** The items keep their `receivedAt`, and so may rank below what is stored, as in a replay. */
  isBackdated?: boolean;
  /** The items were stored before. None is refused: one that no longer finds its flight waits for it. */
  isRestoring?: boolean;
}

/** The flights that a batch of news bears on, in memory. It decides what the batch changes, and touches no database. */
export class Ledger {
  /** By `designatorOf`, as is `waiting`. */
  private readonly flights = new Map<string, LedgerEntry[]>();
  private readonly waiting = new Map<string, StoredNews[]>();
  private readonly receipt: NewsReceipt = { stored: 0, duplicates: 0, refusals: [], warnings: [] };

  constructor(private readonly options: LedgerOptions) {}

  /** Makes a stored flight known. */
  hold(entry: LedgerEntry): void {
    getOrCreate(this.flights, designatorOf(entry.name), () => []).push(entry);
  }

  /** Makes a stored item known that has no flight yet. */
  holdWaiting(news: StoredNews): void {
    getOrCreate(this.waiting, designatorOf(news), () => []).push(news);
  }

  get touched(): LedgerEntry[] {
    return [...this.flights.values()].flat().filter(({ isTouched }) => isTouched);
  }

  get newlyWaiting(): StoredNews[] {
    return [...this.waiting.values()].flat().filter(({ id }) => id === undefined);
  }

  addAll(items: readonly IncomingNews[]): NewsReceipt {
    const { receipt } = this;
    const placed = items.map((item, index) => ({ item, index }));
    // An item that needs its flight in order to be read waits for the rest of the batch, which may bring the schedule.
    const needsFlight = ({ item }: (typeof placed)[number]) => item.factsFor !== undefined;
    const unplaced = new Map<StoredNews, number>();
    for (const { item, index } of [
      ...placed.filter((each) => !needsFlight(each)),
      ...placed.filter(needsFlight),
    ]) {
      try {
        const waits = this.add(item, index);
        if (waits) unplaced.set(waits, index);
      } catch (error) {
        if (!(error instanceof ItemError)) throw error;
        if (this.options.isRestoring) this.keepWaiting(item);
        else receipt.refusals.push({ index, field: error.field, complaint: error.message });
      }
    }
    for (const news of [...this.waiting.values()].flat()) {
      const index = unplaced.get(news);
      const message = 'names a flight that is not stored. It is kept, and applies once the schedule comes';
      if (index !== undefined) receipt.warnings.push({ index, kind: 'no_schedule', message });
    }
    for (const flight of this.touched)
      receipt.stored += Math.max(flight.newlyKnown, Number(flight.hasNewState));
    receipt.duplicates = items.length - receipt.refusals.length - receipt.stored;
    return receipt;
  }

  /** Gives the item as it is kept, if it has to wait for its flight. */
  private add(item: IncomingNews, index: number): StoredNews | undefined {
    const siblings = getOrCreate(this.flights, designatorOf(item), () => []);
    const flight = flightOf(item, this.candidatesFor(item, siblings));
    if (item.namedBy === 'id' && !this.options.isRestoring && flight?.id !== item.flightId)
      throw new ItemError('id', 'names no stored flight');
    if (flight) return void this.append(flight, item, [], siblings);
    if (item.destination === null || item.facts.scheduledDeparture === undefined)
      return this.keepWaiting(item);

    const [earlier] = onDateOf(item, siblings);
    this.create(item, siblings);
    if (!earlier) return undefined;
    const message = `is stored as a second flight beside ${describe(earlier)}. To retime a flight, give its date or id`;
    this.receipt.warnings.push({ index, kind: 'likely_retime', message });
    return undefined;
  }

  /** Flights that were stored apart under two spellings stay apart when their news is stored again. */
  private candidatesFor({ flightId }: IncomingNews, siblings: LedgerEntry[]): LedgerEntry[] {
    const former = this.options.isRestoring && flightId ? keyOfId(flightId) : undefined;
    if (!former) return siblings;
    return siblings.filter(
      ({ name }) => name.carrier === former.carrier && name.flightNumber === former.flightNumber,
    );
  }

  private create(item: IncomingNews, siblings: LedgerEntry[]): void {
    const isFree = (id: string) => !siblings.some((other) => other.id === id);
    const key: FlightKey = {
      carrier: item.carrier,
      flightNumber: item.flightNumber,
      origin: item.origin,
      destination: item.destination!,
      scheduledDeparture: item.facts.scheduledDeparture!,
    };
    let id = item.flightId && isFree(item.flightId) ? item.flightId : idOfKey(key);
    // A retimed flight keeps the id of its first time, which a new flight may need. The next free minute stands in.
    for (let minutes = 1; !isFree(id); minutes++)
      id = idOfKey({ ...key, scheduledDeparture: key.scheduledDeparture + minutes * MINUTE });
    const { carrier, flightNumber, origin, destination } = keyOfId(id) ?? key;
    const flight = new LedgerEntry(id, { carrier, flightNumber, origin, destination }, item.date);

    const waiting = this.waiting.get(designatorOf(item)) ?? [];
    const isIts = (news: StoredNews) =>
      news.date === item.date && (news.destination ?? destination) === destination;
    this.append(flight, item, waiting.filter(isIts), siblings);
    this.waiting.set(
      designatorOf(item),
      waiting.filter((news) => !isIts(news)),
    );
    siblings.push(flight);
  }

  private append(
    flight: LedgerEntry,
    item: IncomingNews,
    adopted: StoredNews[],
    siblings: LedgerEntry[],
  ): void {
    const { isBackdated, isRestoring, now } = this.options;
    const { name, state: before } = flight;
    const added = storedFormOf(item);
    added.flightId = flight.id;
    added.date = flight.date;
    if (item.namedBy === 'id') added.destination = name.destination;
    if (item.factsFor) added.facts = item.factsFor(name.destination);
    // The clock of another replica may have been ahead of ours.
    if (!isBackdated)
      added.receivedAt = Math.max(item.receivedAt, (flight.news.at(-1) ?? adopted.at(-1))?.receivedAt ?? 0);
    if (flight.isRepeatedBy(added)) return;

    const news = flight.newsWith([...adopted, added]);
    const state = stateAt(name, news)!;
    if (!isRestoring && news.length > MAX_NEWS_OF_FLIGHT)
      throw new ItemError(
        'knownAt',
        `would pass the limit of ${MAX_NEWS_OF_FLIGHT} items for one flight. Send only what changes`,
      );
    if (!isRestoring && item.factsFor) refuseWrongItem(added, now);
    if (!isRestoring) refuseUnfitItem(added, before, state, now);
    const rival = siblings.find(
      (other) =>
        other !== flight &&
        other.state!.scheduledDeparture === state.scheduledDeparture &&
        isDeepStrictEqual(other.name, name),
    );
    if (rival)
      throw new ItemError(
        'scheduledDeparture',
        `is that of another flight, ${describe(rival)} of ${rival.date}`,
      );

    if (added.knownAt !== null && !flight.news.some((other) => saysTheSame(other, added)))
      flight.newlyKnown++;
    const isOwn = ({ source, importId }: StoredNews) => source === item.source && importId === item.importId;
    flight.isTracked ||= !item.isHistory || !news.every(isOwn);
    flight.news = news;
    flight.state = state;
  }

  private keepWaiting(item: IncomingNews): StoredNews {
    if (item.factsFor)
      throw new ItemError(
        'destination',
        'is needed for a local arrival time, since the flight is not stored',
      );
    const waiting = getOrCreate(this.waiting, designatorOf(item), () => []);
    const repeated = waiting.findLast(({ date }) => date === item.date);
    const isRepeat = (other: StoredNews) =>
      other.date === item.date &&
      other.importId === item.importId &&
      saysTheSame(other, item) &&
      (item.knownAt !== null || other === repeated);
    const earlier = waiting.find(isRepeat);
    if (earlier) return earlier;
    const news = storedFormOf(item);
    waiting.push(news);
    this.receipt.stored++;
    return news;
  }
}

function storedFormOf(item: IncomingNews): StoredNews {
  const { carrier, flightNumber, origin, destination, date, namedBy, knownAt, facts } = item;
  const said = { carrier, flightNumber, origin, destination, date, namedBy, knownAt, facts };
  return {
    flightId: null,
    source: item.source,
    importId: item.importId,
    receivedAt: item.receivedAt,
    ...said,
  };
}
