import { isDeepStrictEqual } from 'node:util';
import type { FlightRecord } from '../flight.js';
import { type FlightVersion, historyAt, versionsOf } from '../flights/flight-state.js';
import { type FlightKey, idOfKey } from '../flights/identity.js';
import type { FlightNews } from '../flights/news.js';
import type { Instant } from '../instant.js';
import type { LegState } from './leg-state.js';
import { stateOfRow, statesOfVersions } from './leg-states.js';

const NO_LEGS: readonly never[] = [];

/** One flight of a timeline: either a row of history, or news. Only `FlightIndex` changes it. */
export class StoredFlight<Leg extends LegState = LegState> {
  /** Oldest first. */
  legs: readonly Leg[] = NO_LEGS;
  /** Undefined for a row without news. */
  versions: readonly FlightVersion[] | undefined;
  private news: readonly FlightNews[] | undefined;
  private row: FlightRecord | undefined;
  private readAt: Instant | undefined;
  /** Kept once it is asked for, since each answer about the flight names it. */
  private cachedId: string | undefined;

  /** `key` is spelt as in the id. */
  constructor(public key: FlightKey) {}

  get id(): string {
    return (this.cachedId ??= idOfKey(this.key));
  }

  /** Undefined for a row without news. */
  get date(): string | undefined {
    return this.news?.[0]?.date;
  }

  /** The flight as it was known then. Undefined until its schedule was known. */
  at(asOf: Instant): FlightRecord | undefined {
    const { row } = this;
    if (row) return { ...row, ...historyAt(row, asOf, this.readAt ?? Infinity) };
    const version = this.versions?.findLast(({ from }) => from <= asOf);
    return version && { ...version.flight, id: this.id, date: this.date };
  }

  /** Gives the new states, or undefined if nothing changed. Reading a row again does not make it known any later. */
  setRow(row: FlightRecord, readAt: Instant): LegState[] | undefined {
    if (this.row && readAt >= (this.readAt ?? Infinity) && isDeepStrictEqual(row, this.row)) return undefined;
    if (row.id === undefined) this.key = row;
    this.row = row;
    this.readAt = readAt < Infinity ? readAt : undefined;
    this.news = this.versions = undefined;
    return [stateOfRow(row, readAt)];
  }

  /** Gives the new states, or undefined if nothing changed. */
  setNews(news: readonly FlightNews[]): LegState[] | undefined {
    if (isDeepStrictEqual(news, this.news)) return undefined;
    this.row = this.readAt = undefined;
    this.news = [...news];
    this.versions = versionsOf(this.key, news);
    return statesOfVersions(this.versions);
  }
}
