import { nextSerial } from '../../common/serial.js';
import type { Leg, Minute } from './leg.js';

export const WAYS = ['departures', 'arrivals'] as const;
export type Way = (typeof WAYS)[number];

/** The fields of a row of `Movements.rows`, and their number. */
export const FIELD = { scheduled: 0, actual: 1, carrier: 2, flightNumber: 3 } as const;
export const ROW = 4;

/**
 * The departures or the arrivals of some flights, in the order of their schedule. Features scan hours of them for
 * every query, so they also lie packed in one array, which is made again on the first read after an addition.
 */
export class Movements {
  /** Changes with the schedule, but not with actual times. */
  orderSerial = nextSerial();
  private readonly legs: Leg[] = [];
  private packed?: Int32Array;

  constructor(readonly way: Way) {}

  add(leg: Leg): void {
    this.legs.push(leg);
    this.reorder();
  }

  delete(leg: Leg): void {
    this.legs.splice(this.legs.indexOf(leg), 1);
    this.reorder();
  }

  /** Follows a change to a leg's times. Most are to an actual time, which leaves the order as it is. */
  update(leg: Leg, isRescheduled: boolean): void {
    if (isRescheduled) this.reorder();
    if (!this.packed) return;
    const index = this.legs.indexOf(leg, this.endOf(this.scheduled(leg) - 1) / ROW);
    this.packed[index * ROW + FIELD.actual] = this.actual(leg);
  }

  get rows(): Int32Array {
    return (this.packed ??= this.pack());
  }

  /** The offset in `rows` that follows all movements scheduled up to this minute. */
  endOf(minute: Minute): number {
    const { rows } = this;
    let [low, high] = [0, this.legs.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (rows[middle * ROW + FIELD.scheduled]! <= minute) low = middle + 1;
      else high = middle;
    }
    return low * ROW;
  }

  legAt(offset: number): Leg {
    return this.legs[offset / ROW]!;
  }

  scheduledBetween(after: Minute, upTo: Minute): Leg[] {
    const [start, end] = [this.endOf(after), this.endOf(upTo)];
    return this.legs.slice(start / ROW, end / ROW);
  }

  private reorder(): void {
    this.packed = undefined;
    this.orderSerial = nextSerial();
  }

  private scheduled(leg: Leg): Minute {
    return this.way === 'departures' ? leg.departure : leg.arrival;
  }

  private actual(leg: Leg): Minute {
    return this.way === 'departures' ? leg.departed : leg.landed;
  }

  private pack(): Int32Array {
    this.legs.sort((a, b) => this.scheduled(a) - this.scheduled(b) || compareTied(a, b));
    const rows = new Int32Array(this.legs.length * ROW);
    this.legs.forEach((leg, index) => {
      const at = index * ROW;
      rows[at + FIELD.scheduled] = this.scheduled(leg);
      rows[at + FIELD.actual] = this.actual(leg);
      rows[at + FIELD.carrier] = leg.carrierCode;
      rows[at + FIELD.flightNumber] = leg.numberCode;
    });
    return rows;
  }
}

const compareText = (a: string | null, b: string | null) => (a === b ? 0 : (a ?? '') < (b ?? '') ? -1 : 1);

/** An order that does not depend on how the flights came in. */
function compareTied(a: Leg, b: Leg): number {
  return (
    a.departure - b.departure ||
    compareText(a.origin.code, b.origin.code) ||
    compareText(a.destination.code, b.destination.code) ||
    compareText(a.carrier, b.carrier) ||
    compareText(a.flightNumber, b.flightNumber)
  );
}
