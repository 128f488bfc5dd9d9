import type { FlightRecord } from '../aviation/flight.js';
import type { NewsItem } from '../aviation/flights/news.js';
import { MINUTE } from '../aviation/instant.js';
import type { FlightRepository } from './flight.repository.js';

/** Stored flights to look through on each side of a departure: a day's worth, then a few weeks'. */
const SEARCH_WIDTHS = [20_000, 400_000];

type Schedule = Pick<
  FlightRecord,
  'origin' | 'destination' | 'scheduledDeparture' | 'scheduledArrival' | 'arrivalEstimated'
>;

const routeOf = ({ origin, destination }: Schedule) => `${origin}-${destination}`;

/** Gives flights without a scheduled arrival their route's usual duration. It serves one file or request. */
export class RouteDurations {
  /** Null for a route that nothing is known of. */
  private readonly minutesByRoute = new Map<string, number | null>();

  constructor(private readonly flights: FlightRepository) {}

  /** Takes the median of the route's flights in the batch, or else among stored ones. Changes `batch` in place. */
  async complete(batch: readonly Schedule[]): Promise<void> {
    const estimated = batch.filter(({ arrivalEstimated }) => arrivalEstimated);
    if (estimated.length === 0) return;
    this.learnFrom(batch);
    const unknownRoutes = () =>
      [...new Set(estimated.map(routeOf))].filter((route) => !this.minutesByRoute.has(route));
    const around = estimated[0]!.scheduledDeparture;
    for (const flightCount of SEARCH_WIDTHS) {
      const routes = unknownRoutes();
      if (routes.length === 0) break;
      const found = await this.flights.usualDurations(routes, { around, flightCount });
      for (const [route, minutes] of found) this.minutesByRoute.set(route, minutes);
    }
    for (const route of unknownRoutes()) this.minutesByRoute.set(route, null);
    for (const flight of estimated) {
      const minutes = this.minutesByRoute.get(routeOf(flight));
      if (minutes) flight.scheduledArrival = flight.scheduledDeparture + minutes * MINUTE;
    }
  }

  /** The same for items of news, whose `usualDurationMinutes` it changes. */
  async completeItems(items: readonly NewsItem[]): Promise<void> {
    const schedules = items.flatMap(({ origin, destination, facts }) => {
      const { scheduledDeparture, scheduledDurationMinutes, usualDurationMinutes } = facts;
      if (destination === null || scheduledDeparture === undefined) return [];
      const minutes = scheduledDurationMinutes ?? usualDurationMinutes ?? NaN;
      const scheduledArrival = facts.scheduledArrival ?? scheduledDeparture + minutes * MINUTE;
      const arrivalEstimated = usualDurationMinutes !== undefined;
      return { origin, destination, scheduledDeparture, scheduledArrival, arrivalEstimated, facts };
    });
    await this.complete(schedules);
    for (const { scheduledDeparture, scheduledArrival, arrivalEstimated, facts } of schedules)
      if (arrivalEstimated) facts.usualDurationMinutes = (scheduledArrival - scheduledDeparture) / MINUTE;
  }

  private learnFrom(batch: readonly Schedule[]): void {
    const stated = new Map<string, number[]>();
    for (const flight of batch.filter(({ arrivalEstimated }) => !arrivalEstimated)) {
      const durations = stated.get(routeOf(flight)) ?? [];
      durations.push((flight.scheduledArrival - flight.scheduledDeparture) / MINUTE);
      stated.set(routeOf(flight), durations);
    }
    for (const [route, durations] of stated) {
      this.minutesByRoute.set(route, durations.sort((a, b) => a - b)[(durations.length - 1) >> 1]!);
    }
  }
}
