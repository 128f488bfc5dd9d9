import { MINUTE } from '../instant.js';
import { serialOf } from '../../common/serial.js';
import type { Place } from '../timeline/flight-index.js';
import type { Timeline } from '../timeline/timeline.js';
import { type LocalDay, localDayOf, minuteOfDay, wallClock } from './calendar.js';
import { type Departure, departureOf } from './earlier-legs.js';
import { type FeedState, feedStateOf } from './feed-state.js';
import type { End, FeatureQuery } from './query.js';
import type { ScheduleProfile } from './schedule-profile.js';

/** All that a feature may read. What several features need is looked up once. */
export class Situation {
  readonly day: LocalDay;
  /** Of the local day. */
  readonly departureMinute: number;
  readonly arrivalMinute: number;
  readonly durationMinutes: number;
  readonly airportSerials: Record<End, number>;
  private knownFeed?: FeedState;
  private knownDeparture?: Departure;
  private knownDestination?: Place;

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
  }

  get departureHour(): number {
    return this.departureMinute / 60;
  }

  get arrivalHour(): number {
    return this.arrivalMinute / 60;
  }

  get feed(): FeedState {
    return (this.knownFeed ??= feedStateOf(this.query, this.timeline));
  }

  /** The flight in the terms of the timeline's flights. */
  get own(): Departure {
    return (this.knownDeparture ??= departureOf(this.query, this.timeline.flights));
  }

  placeAt(end: End): Place {
    if (end === 'origin') return this.own.origin;
    return (this.knownDestination ??= this.timeline.flights.at(this.query.destination.code));
  }
}
