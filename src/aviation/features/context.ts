import { serialOf } from '../../common/serial.js';
import { MINUTE } from '../instant.js';
import type { AirportTraffic, Leg } from '../timeline/leg.js';
import type { Timeline } from '../timeline/timeline.js';
import { type LocalDay, localDayOf, minuteOfDay, wallClock } from './calendar.js';
import { feedStateOf, type FeedView } from './feed-state.js';
import { departureOf, type OwnDeparture, storedLegOf } from './own-flight.js';
import type { End, FeatureQuery } from './query.js';
import type { ScheduleProfile } from './schedule-profile.js';
import { type Sight, sightOf } from './sight.js';

/** Everything that the features of one row may read. What several of them need is looked up once. */
export class FeatureContext {
  readonly day: LocalDay;
  /** Minutes since local midnight, at the origin and at the destination. */
  readonly departureMinute: number;
  readonly arrivalMinute: number;
  readonly durationMinutes: number;
  readonly airportSerials: Record<End, number>;
  readonly sight: Sight;
  private cachedLeg?: Leg | null;
  private cachedFeed?: FeedView;
  private cachedDeparture?: OwnDeparture;
  private cachedDestination?: AirportTraffic;

  constructor(
    readonly query: FeatureQuery,
    readonly timeline: Timeline,
    readonly profile: ScheduleProfile,
  ) {
    const { origin, destination, scheduledDeparture, scheduledArrival } = query;
    const departure = wallClock(origin, scheduledDeparture);
    this.day = localDayOf(departure);
    this.departureMinute = minuteOfDay(departure);
    this.arrivalMinute = minuteOfDay(wallClock(destination, scheduledArrival));
    this.durationMinutes = (scheduledArrival - scheduledDeparture) / MINUTE;
    this.airportSerials = { origin: serialOf(origin), destination: serialOf(destination) };
    this.sight = sightOf(query);
  }

  get departureHour(): number {
    return this.departureMinute / 60;
  }

  get arrivalHour(): number {
    return this.arrivalMinute / 60;
  }

  get feed(): FeedView {
    return (this.cachedFeed ??= feedStateOf(this.query, this.timeline));
  }

  get own(): OwnDeparture {
    return (this.cachedDeparture ??= departureOf(this.query, this.timeline.flights));
  }

  /** The queried flight's own state, if it is stored. */
  get storedLeg(): Leg | undefined {
    if (this.cachedLeg === undefined)
      this.cachedLeg = storedLegOf(this.query, this.own, this.sight.statesAt) ?? null;
    return this.cachedLeg ?? undefined;
  }

  trafficAt(end: End): AirportTraffic {
    if (end === 'origin') return this.own.origin;
    return (this.cachedDestination ??= this.timeline.flights.at(this.query.destination.code));
  }
}
