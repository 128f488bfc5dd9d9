import type { Instant } from '../instant.js';
import type { FlightNews } from './news.js';

export interface Statement<Value> {
  value: Value;
  item: FlightNews;
}

/** When a fact counts as known if its item has no `knownAt`, unless it was received earlier than that. */
export type KnownFrom<Value> = Instant | ((value: Value, item: FlightNews) => Instant);

export const ALWAYS = -Infinity;
export const ON_RECEIPT = Infinity;

/** One flight's news, as far as it was known at `asOf`. */
export class KnownNews {
  /** The earliest time after `asOf` at which one of the facts that were asked for becomes known. */
  nextChangeAt: Instant = Infinity;

  constructor(
    private readonly news: readonly FlightNews[],
    private readonly asOf: Instant,
  ) {}

  /**
   * The statement of one fact that counts. Among items with a `knownAt` the latest wins, so their order of arrival does
   * not matter. Where an item has none, the one that was received later wins.
   */
  latest<Value extends number | string | boolean>(
    read: (item: FlightNews) => Value | undefined,
    knownFrom: KnownFrom<Value>,
  ): Statement<Value> | undefined {
    let dated: Statement<Value> | undefined;
    let lastReceived: Statement<Value> | undefined;
    for (const item of this.news) {
      const value = read(item);
      if (value === undefined || !this.isKnown(item, value, knownFrom)) continue;
      if (item.knownAt === null) lastReceived = { value, item };
      else if (!dated || supersedes({ value, item }, dated)) lastReceived = dated = { value, item };
    }
    return lastReceived;
  }

  /** The statement that was known first; of those without a `knownAt`, the first that was received. */
  earliest<Value extends number>(
    read: (item: FlightNews) => Value | undefined,
  ): Statement<Value> | undefined {
    let first: Statement<Value> | undefined;
    for (const item of this.news) {
      const value = read(item);
      if (value === undefined || !this.isKnown(item, value, ALWAYS)) continue;
      const isTied = item.knownAt !== null && item.knownAt === first?.item.knownAt;
      if (
        !first ||
        (isTied ? value < first.value : (item.knownAt ?? Infinity) < (first.item.knownAt ?? ALWAYS))
      )
        first = { value, item };
    }
    return first;
  }

  private isKnown<Value>(item: FlightNews, value: Value, knownFrom: KnownFrom<Value>): boolean {
    const knownAt =
      item.knownAt ??
      Math.min(item.receivedAt, typeof knownFrom === 'function' ? knownFrom(value, item) : knownFrom);
    if (knownAt <= this.asOf) return true;
    this.nextChangeAt = Math.min(this.nextChangeAt, knownAt);
    return false;
  }
}

/** Two values of the same instant contradict each other. The greater is taken, so that every order gives one result. */
function supersedes<Value>(statement: Statement<Value>, other: Statement<Value>): boolean {
  const [at, otherAt] = [statement.item.knownAt!, other.item.knownAt!];
  if (at !== otherAt) return at > otherAt;
  if (statement.value !== other.value) return statement.value > other.value;
  // An arrival that is given as a delay says more than the same one given as a time.
  return statement.item.facts.arrivalDelayMinutes !== undefined;
}
