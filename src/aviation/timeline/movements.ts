import { departedAt, type Flight, flightKey, landedAt } from '../flight.js';
import type { Instant } from '../instant.js';
import { Punctuality } from './punctuality.js';
import { countUpTo } from './sorted.js';

export interface Direction {
  scheduled(flight: Flight): Instant;
  actual(flight: Flight): Instant;
}

export const DEPARTURES: Direction = { scheduled: (flight) => flight.scheduledDeparture, actual: departedAt };
export const ARRIVALS: Direction = { scheduled: (flight) => flight.scheduledArrival, actual: landedAt };

/** The departures or the arrivals of some flights. Its indexes are rebuilt on the first read after a change. */
export class Movements {
  private readonly flights = new Set<Flight>();
  private schedule?: { times: number[]; flights: Flight[] };
  private counts?: Punctuality;

  constructor(private readonly direction: Direction) {}

  add(flight: Flight): void {
    this.flights.add(flight);
    this.schedule = this.counts = undefined;
  }

  delete(flight: Flight): void {
    this.flights.delete(flight);
    this.schedule = this.counts = undefined;
  }

  get punctuality(): Punctuality {
    return (this.counts ??= new Punctuality(this.flights, this.direction));
  }

  /** Flights scheduled after `after` and up to `upTo`, in an order that does not depend on how they came in. */
  scheduledBetween(after: Instant, upTo: Instant): Flight[] {
    const { times, flights } = (this.schedule ??= this.sortBySchedule());
    return flights.slice(countUpTo(times, after), countUpTo(times, upTo));
  }

  private sortBySchedule(): { times: number[]; flights: Flight[] } {
    const time = (flight: Flight) => this.direction.scheduled(flight);
    const flights = [...this.flights].sort(
      (a, b) => time(a) - time(b) || (flightKey(a) < flightKey(b) ? -1 : 1),
    );
    return { times: flights.map(time), flights };
  }
}
