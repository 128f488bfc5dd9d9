import { getOrCreate } from '../../common/maps.js';
import { type Instant, MINUTE } from '../instant.js';
import type { PlannedFlight } from './query.js';

/** A longer stay on the ground is not a turnaround, and a shorter one means that aircraft were swapped. */
const [SHORTEST_MINUTES, LONGEST_MINUTES] = [20, 180];
const FEWEST_TURNS = 8;
/** This quantile of the scheduled turnarounds stands for the time that a turnaround needs. */
const QUICK_QUANTILE = 0.15;

/** Stands for all of a carrier's airports. */
export const ANYWHERE = '';

/** Learns how quickly carriers schedule their turnarounds. Give it flights in the order of departure. */
export class Turnarounds {
  private readonly lastArrivals = new Map<string, Instant>();
  /** Histograms with one bin for each minute, by carrier and airport. */
  private readonly counts = new Map<string, Map<string, Int32Array>>();

  add({ carrier, tailNumber, origin, scheduledDeparture, scheduledArrival }: PlannedFlight): void {
    if (carrier === null || tailNumber === null) return;
    const minutes = Math.round((scheduledDeparture - (this.lastArrivals.get(tailNumber) ?? NaN)) / MINUTE);
    this.lastArrivals.set(tailNumber, scheduledArrival);
    if (!(minutes >= SHORTEST_MINUTES && minutes < LONGEST_MINUTES)) return;
    const byAirport = getOrCreate(this.counts, carrier, () => new Map<string, Int32Array>());
    for (const airport of [origin.code, ANYWHERE])
      getOrCreate(byAirport, airport, () => new Int32Array(LONGEST_MINUTES))[minutes]!++;
  }

  /** Minutes by carrier and airport, where there were enough turnarounds to tell. */
  finish(): Record<string, Record<string, number>> {
    const ofCarrier = (byAirport: Map<string, Int32Array>) =>
      [...byAirport].flatMap(([airport, counts]) => {
        const total = counts.reduce((sum, count) => sum + count);
        let seen = 0;
        const quick = counts.findIndex((count) => (seen += count) > QUICK_QUANTILE * total);
        return total < FEWEST_TURNS ? [] : [[airport, quick] as const];
      });
    return Object.fromEntries(
      [...this.counts].map(([carrier, byAirport]) => [carrier, Object.fromEntries(ofCarrier(byAirport))]),
    );
  }
}
