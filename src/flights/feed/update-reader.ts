import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import type { Airport } from '../../aviation/airports/airport.js';
import { futureOutcome, isTooFarAhead, MAX_DAYS_AHEAD } from '../../aviation/future.js';
import { HOUR, type Instant, MINUTE } from '../../aviation/instant.js';
import { parseDateTime } from '../../aviation/time/date-time.js';
import { InputError } from '../../platform/errors.js';
import { arrivalDelayOf, type FlightRecord } from '../flight-record.js';
import {
  MAX_DELAY_MINUTES,
  MAX_DURATION_MINUTES,
  MIN_DELAY_MINUTES,
  roughDurationMinutes,
  standardFlightNumber,
} from '../flight-values.js';
import type { FlightUpdate } from './flight-update.dto.js';

type TimeField = 'scheduledDeparture' | 'scheduledArrival' | 'actualDeparture' | 'actualArrival';

/** Turns one flight of a request into a record. `path`, such as `flights[2]`, names it in errors and warnings. */
export class UpdateReader {
  readonly warnings: string[] = [];

  constructor(
    private readonly update: FlightUpdate,
    private readonly path: string,
    private readonly directory: AirportDirectory,
  ) {}

  read(now: Instant): FlightRecord {
    const { update } = this;
    const [origin, destination] = [this.airport('origin'), this.airport('destination')];
    if (origin.code === destination.code) throw this.refusal('destination', 'must differ from the origin');
    const scheduledDeparture = this.time('scheduledDeparture', origin)!;
    const minutes = this.duration(scheduledDeparture, destination);
    const distanceMiles = update.distanceMiles ?? null;
    const flight: FlightRecord = {
      carrier: this.directory.carrier(update.carrier),
      flightNumber: update.flightNumber ? standardFlightNumber(update.flightNumber) : null,
      origin: origin.code,
      destination: destination.code,
      scheduledDeparture,
      scheduledArrival:
        scheduledDeparture + (minutes ?? roughDurationMinutes(origin, destination, distanceMiles)) * MINUTE,
      arrivalEstimated: minutes === null,
      exact: true,
      tailNumber: update.tailNumber?.toUpperCase() ?? null,
      distanceMiles,
      departureDelayMinutes: update.departureDelayMinutes ?? null,
      arrivalDelayMinutes: update.arrivalDelayMinutes ?? null,
      cancelled: update.cancelled ?? false,
      diverted: update.diverted ?? false,
      weatherDelayMinutes: update.weatherDelayMinutes ?? null,
      nasDelayMinutes: update.nasDelayMinutes ?? null,
      carrierDelayMinutes: update.carrierDelayMinutes ?? null,
      securityDelayMinutes: update.securityDelayMinutes ?? null,
      lateAircraftDelayMinutes: update.lateAircraftDelayMinutes ?? null,
    };
    this.addDeparture(flight, origin);
    this.addArrival(flight, destination);
    this.refuseFuture(flight, now);
    return flight;
  }

  private refuseFuture(flight: FlightRecord, now: Instant): void {
    const outcome = futureOutcome(flight, now);
    if (outcome) {
      const { field, complaint } = outcome;
      const actual = field === 'departureDelayMinutes' ? 'actualDeparture' : 'actualArrival';
      throw this.refusal(this.update[field] == null ? actual : field, complaint);
    }
    if (isTooFarAhead(flight, now))
      throw this.refusal('scheduledDeparture', `is more than the limit of ${MAX_DAYS_AHEAD} days ahead`);
  }

  private duration(departure: Instant, destination: Airport): number | null {
    const stated = this.update.scheduledDurationMinutes ?? null;
    const arrival = this.time('scheduledArrival', destination, departure + (stated ?? 1) * MINUTE);
    if (arrival === null) return stated;
    const minutes = (arrival - departure) / MINUTE;
    if (minutes < 1 || minutes > MAX_DURATION_MINUTES) {
      throw this.refusal('scheduledArrival', 'must be after scheduledDeparture, by at most a day');
    }
    if (stated !== null && stated !== minutes)
      throw this.refusal('scheduledArrival', 'contradicts scheduledDurationMinutes');
    return minutes;
  }

  private addDeparture(flight: FlightRecord, origin: Airport): void {
    const actual = this.time('actualDeparture', origin, flight.scheduledDeparture - HOUR / 2);
    if (actual === null) return;
    const delay = this.delay('actualDeparture', actual, flight.scheduledDeparture);
    if ((flight.departureDelayMinutes ?? delay) !== delay)
      throw this.refusal('actualDeparture', 'contradicts departureDelayMinutes');
    flight.departureDelayMinutes = delay;
  }

  private addArrival(flight: FlightRecord, destination: Airport): void {
    const lateness = (flight.departureDelayMinutes ?? 0) * MINUTE;
    const actual = this.time('actualArrival', destination, flight.scheduledArrival + lateness - HOUR / 2);
    if (actual === null) return;
    if (actual <= flight.scheduledDeparture + lateness)
      throw this.refusal('actualArrival', 'must be after the departure');
    const delay = this.delay('actualArrival', actual, flight.scheduledArrival);
    if (flight.arrivalDelayMinutes === null) {
      flight.actualArrival = actual;
      flight.arrivalDelayMinutes = arrivalDelayOf(flight);
    } else if (!flight.arrivalEstimated && flight.arrivalDelayMinutes !== delay) {
      throw this.refusal('actualArrival', 'contradicts arrivalDelayMinutes');
    }
  }

  private delay(field: TimeField, actual: Instant, scheduled: Instant): number {
    const minutes = (actual - scheduled) / MINUTE;
    if (minutes >= MIN_DELAY_MINUTES && minutes <= MAX_DELAY_MINUTES) return minutes;
    throw this.refusal(field, 'is more than a day before or a week after the schedule');
  }

  /** To the minute. A time that the clocks showed twice is the first, unless that is before `earliest`. */
  private time(field: TimeField, { timeZone }: Airport, earliest = -Infinity): Instant | null {
    const text = this.update[field];
    if (text == null) return null;
    const parsed = parseDateTime(text.trim(), timeZone);
    if ('problem' in parsed) throw this.refusal(field, parsed.problem);
    const instant = Math.floor(parsed.instant / MINUTE) * MINUTE;
    if (!parsed.ambiguous) return instant;
    const which = instant < earliest ? 'second' : 'first';
    this.warnings.push(
      `${this.path}.${field} occurs twice as daylight saving ends. The ${which} was taken; an offset settles it.`,
    );
    return which === 'second' ? instant + HOUR : instant;
  }

  private airport(field: 'origin' | 'destination'): Airport {
    const airport = this.directory.find(this.update[field]);
    if (!airport) throw this.refusal(field, `"${this.update[field]}" is not a known airport`);
    return airport;
  }

  private refusal(field: keyof FlightUpdate, complaint: string): InputError {
    return new InputError(`${this.path}.${field} ${complaint}`, `${this.path}.${field}`);
  }
}
