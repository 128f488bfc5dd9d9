import type { FlightKey } from '../flights/identity.js';
import type { LegState } from './leg-state.js';
import { type Minute, minuteOf, NEVER } from './minute.js';

export const MOVEMENT_KINDS = ['departures', 'arrivals'] as const;
export type MovementKind = (typeof MOVEMENT_KINDS)[number];

/** What `Movements` needs to know of a leg. */
export interface MovingLeg extends Readonly<LegState> {
  readonly flight: { key: FlightKey };
  /** Codes from `FlightIndex.carriers` and `FlightIndex.flightNumbers`, the same for every spelling. */
  readonly carrierCode: number;
  readonly numberCode: number;
  readonly origin: { code: string };
  readonly destination: { code: string };
  isRemoved: boolean;
}

/** Where each field lies within a row of `Movements.rows`. Times are minutes; `slot` finds the row's leg. */
export const FIELD = {
  scheduled: 0,
  actual: 1,
  carrier: 2,
  flightNumber: 3,
  validFrom: 4,
  validUntil: 5,
  cancelledAt: 6,
  slot: 7,
} as const;
export const ROW_LENGTH = 8;

const NO_ROWS = new Int32Array(0);
/** Room to grow, so that most additions need no new array. */
const GROWTH = 1.25;

/** Whether the row at offset `at` was the known state of its flight at `minute`. Every scan must skip the others. */
export function isValidRow(rows: Int32Array, at: number, minute: Minute): boolean {
  return rows[at + FIELD.validFrom]! <= minute && minute < rows[at + FIELD.validUntil]!;
}

/**
 * The departures or the arrivals of a set of legs, sorted by scheduled time. Features scan hours of them for every
 * query, so their numbers are copied into one flat array, `rows`. New legs are merged into it on the next read, and
 * the row of a removed leg stays, never valid, until half of all are such.
 */
export class Movements<Leg extends MovingLeg = MovingLeg> {
  /** By slot. Those from `mergedLegs` on have no row yet. */
  private legs: Leg[] = [];
  private mergedLegs = 0;
  private removedLegs = 0;
  /** The start of a buffer that may be longer. */
  private packed = NO_ROWS;

  constructor(readonly kind: MovementKind) {}

  add(leg: Leg): void {
    this.legs.push(leg);
  }

  /** Call this after setting `leg.isRemoved`. */
  remove(leg: Leg): void {
    const rows = this.packed;
    const minute = this.scheduled(leg);
    for (let at = offsetAfter(rows, minute - 1); rows[at + FIELD.scheduled] === minute; at += ROW_LENGTH)
      if (this.legAt(at) === leg) rows[at + FIELD.validUntil] = -NEVER;
    if (2 * ++this.removedLegs > this.legs.length) this.compact();
  }

  /** Row-major, of shape [legs, `ROW_LENGTH`]. It is good until the next change. */
  get rows(): Int32Array {
    if (this.mergedLegs < this.legs.length) this.merge();
    return this.packed;
  }

  /** The offset in `rows` of the first movement that is scheduled after `minute`, or else `rows.length`. */
  offsetAfter(minute: Minute): number {
    return offsetAfter(this.rows, minute);
  }

  legAt(offset: number): Leg {
    return this.legs[this.packed[offset + FIELD.slot]!]!;
  }

  /** The legs that were valid at any time. */
  scheduledBetween(after: Minute, upTo: Minute): Leg[] {
    const legs: Leg[] = [];
    const end = this.offsetAfter(upTo);
    for (let at = this.offsetAfter(after); at < end; at += ROW_LENGTH) {
      const leg = this.legAt(at);
      if (!leg.isRemoved) legs.push(leg);
    }
    return legs;
  }

  private scheduled(leg: Leg): Minute {
    return this.kind === 'departures' ? leg.departure : leg.arrival;
  }

  private compare(a: Leg, b: Leg): number {
    return this.scheduled(a) - this.scheduled(b) || compareTied(a, b);
  }

  /** Works from the last new leg to the first, so that each old row moves at most once. */
  private merge(): void {
    const added = this.legs.slice(this.mergedLegs).sort((a, b) => this.compare(a, b));
    added.forEach((leg, index) => (this.legs[this.mergedLegs + index] = leg));
    let end = this.packed.length;
    this.resize(end + added.length * ROW_LENGTH);
    for (let index = added.length - 1; index >= 0; index--) {
      const start = this.placeOf(added[index]!, end);
      if (start < end) this.packed.copyWithin(start + (index + 1) * ROW_LENGTH, start, end);
      this.write(start + index * ROW_LENGTH, this.mergedLegs + index);
      end = start;
    }
    this.mergedLegs = this.legs.length;
  }

  /** The offset at which the leg belongs among the rows before `end`. */
  private placeOf(leg: Leg, end: number): number {
    if (end === 0 || this.compare(this.legAt(end - ROW_LENGTH), leg) <= 0) return end;
    let [low, high] = [0, end / ROW_LENGTH];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.compare(this.legAt(middle * ROW_LENGTH), leg) <= 0) low = middle + 1;
      else high = middle;
    }
    return low * ROW_LENGTH;
  }

  private resize(length: number): void {
    const old = this.packed;
    if (old === NO_ROWS) {
      this.packed = new Int32Array(length);
    } else if (length * old.BYTES_PER_ELEMENT <= old.buffer.byteLength) {
      this.packed = new Int32Array(old.buffer, 0, length);
    } else {
      this.packed = new Int32Array(Math.max(length, Math.ceil(old.length * GROWTH))).subarray(0, length);
      this.packed.set(old);
    }
  }

  private write(at: number, slot: number): void {
    const rows = this.packed;
    const leg = this.legs[slot]!;
    rows[at + FIELD.scheduled] = this.scheduled(leg);
    rows[at + FIELD.actual] = this.kind === 'departures' ? leg.departed : leg.landed;
    rows[at + FIELD.carrier] = leg.carrierCode;
    rows[at + FIELD.flightNumber] = leg.numberCode;
    rows[at + FIELD.validFrom] = minuteOf(leg.valid.from);
    rows[at + FIELD.validUntil] = leg.isRemoved ? -NEVER : minuteOf(leg.valid.to);
    rows[at + FIELD.cancelledAt] = leg.cancelledAt === undefined ? NEVER : minuteOf(leg.cancelledAt);
    rows[at + FIELD.slot] = slot;
  }

  /** The next read packs the remaining legs again. They are mostly in order, so sorting them is quick. */
  private compact(): void {
    const merged = Array.from({ length: this.mergedLegs }, (_, row) => this.legAt(row * ROW_LENGTH));
    this.legs = merged.concat(this.legs.slice(this.mergedLegs)).filter((leg) => !leg.isRemoved);
    this.mergedLegs = this.removedLegs = 0;
    this.packed = NO_ROWS;
  }
}

function offsetAfter(rows: Int32Array, minute: Minute): number {
  let low = 0;
  let high = (rows.length / ROW_LENGTH) | 0;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (rows[middle * ROW_LENGTH + FIELD.scheduled]! <= minute) low = middle + 1;
    else high = middle;
  }
  return low * ROW_LENGTH;
}

const compareText = (a: string | null, b: string | null) => (a === b ? 0 : (a ?? '') < (b ?? '') ? -1 : 1);

/** Breaks ties so that the order does not depend on which flight was added first. */
function compareTied(a: MovingLeg, b: MovingLeg): number {
  return (
    a.departure - b.departure ||
    compareText(a.origin.code, b.origin.code) ||
    compareText(a.destination.code, b.destination.code) ||
    compareText(a.flight.key.carrier, b.flight.key.carrier) ||
    compareText(a.flight.key.flightNumber, b.flight.key.flightNumber) ||
    a.flight.key.scheduledDeparture - b.flight.key.scheduledDeparture
  );
}
