import { nextSerial } from '../../common/serial.js';
import type { Minute } from './minute.js';

export const MOVEMENT_KINDS = ['departures', 'arrivals'] as const;
export type MovementKind = (typeof MOVEMENT_KINDS)[number];

/** What `Movements` needs to know of a flight. */
export interface LegTimes {
  readonly carrier: string | null;
  readonly flightNumber: string | null;
  /** Codes from `FlightIndex.carriers` and `FlightIndex.flightNumbers`. */
  readonly carrierCode: number;
  readonly numberCode: number;
  readonly origin: { code: string };
  readonly destination: { code: string };
  /** Scheduled times. */
  readonly departure: Minute;
  arrival: Minute;
  /** Actual times, or `NEVER`. They may be later than a query's `asOf`, so every reader must check. */
  departed: Minute;
  landed: Minute;
}

/** Where each field lies within a row of `Movements.rows`. */
export const FIELD = { scheduled: 0, actual: 1, carrier: 2, flightNumber: 3 } as const;
export const ROW_LENGTH = 4;

/**
 * The departures or the arrivals of a set of flights, sorted by scheduled time. Features scan hours of them for every
 * query, so their numbers are also copied into one flat array, `rows`, which is rebuilt on the first read after the
 * schedule changes.
 */
export class Movements<Leg extends LegTimes = LegTimes> {
  /** Changes when a flight is added, removed or rescheduled, but not when an actual time comes in. */
  orderSerial = nextSerial();
  private readonly legs: Leg[] = [];
  private packed?: Int32Array;

  constructor(readonly kind: MovementKind) {}

  add(leg: Leg): void {
    this.legs.push(leg);
    this.invalidate();
  }

  delete(leg: Leg): void {
    this.legs.splice(this.legs.indexOf(leg), 1);
    this.invalidate();
  }

  /** Call this after changing a leg's times. A new actual time keeps the order, so it is written in place. */
  update(leg: Leg, isRescheduled: boolean): void {
    if (isRescheduled) this.invalidate();
    if (!this.packed) return;
    const index = this.legs.indexOf(leg, this.offsetAfter(this.scheduled(leg) - 1) / ROW_LENGTH);
    this.packed[index * ROW_LENGTH + FIELD.actual] = this.actual(leg);
  }

  /** Row-major, of shape [legs, `ROW_LENGTH`]. */
  get rows(): Int32Array {
    return (this.packed ??= this.pack());
  }

  /** The offset in `rows` of the first movement that is scheduled after `minute`, or else `rows.length`. */
  offsetAfter(minute: Minute): number {
    const { rows } = this;
    let [low, high] = [0, this.legs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle * ROW_LENGTH + FIELD.scheduled]! <= minute) low = middle + 1;
      else high = middle;
    }
    return low * ROW_LENGTH;
  }

  legAt(offset: number): Leg {
    return this.legs[offset / ROW_LENGTH]!;
  }

  scheduledBetween(after: Minute, upTo: Minute): Leg[] {
    const [start, end] = [this.offsetAfter(after), this.offsetAfter(upTo)];
    return this.legs.slice(start / ROW_LENGTH, end / ROW_LENGTH);
  }

  private invalidate(): void {
    this.packed = undefined;
    this.orderSerial = nextSerial();
  }

  private scheduled(leg: Leg): Minute {
    return this.kind === 'departures' ? leg.departure : leg.arrival;
  }

  private actual(leg: Leg): Minute {
    return this.kind === 'departures' ? leg.departed : leg.landed;
  }

  private pack(): Int32Array {
    this.legs.sort((a, b) => this.scheduled(a) - this.scheduled(b) || compareTied(a, b));
    const rows = new Int32Array(this.legs.length * ROW_LENGTH);
    this.legs.forEach((leg, index) => {
      const at = index * ROW_LENGTH;
      rows[at + FIELD.scheduled] = this.scheduled(leg);
      rows[at + FIELD.actual] = this.actual(leg);
      rows[at + FIELD.carrier] = leg.carrierCode;
      rows[at + FIELD.flightNumber] = leg.numberCode;
    });
    return rows;
  }
}

const compareText = (a: string | null, b: string | null) => (a === b ? 0 : (a ?? '') < (b ?? '') ? -1 : 1);

/** Breaks ties so that the order does not depend on which flight was added first. */
function compareTied(a: LegTimes, b: LegTimes): number {
  return (
    a.departure - b.departure ||
    compareText(a.origin.code, b.origin.code) ||
    compareText(a.destination.code, b.destination.code) ||
    compareText(a.carrier, b.carrier) ||
    compareText(a.flightNumber, b.flightNumber)
  );
}
