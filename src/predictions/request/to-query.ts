import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import type { Airport } from '../../aviation/airports/airport.js';
import { durationMinutesByDistance, milesBetween } from '../../aviation/airports/distance.js';
import { ALL_INPUTS } from '../../aviation/features/availability.js';
import type { End, FeatureQuery } from '../../aviation/features/query.js';
import type { ScheduleProfile } from '../../aviation/features/schedule-profile.js';
import { standardFlightNumber } from '../../aviation/flights/carriers.js';
import { formatInstant, type Instant, MINUTE } from '../../aviation/instant.js';
import { parseDateTime } from '../../aviation/time/date-time.js';
import { MAX_DURATION_MINUTES } from '../../flights/flight-values.js';
import { InputError } from '../../platform/errors.js';
import type { Warning } from '../answer/prediction.dto.js';
import type { DescribedFlight, PredictionRequest } from './prediction-request.dto.js';
import { suppliedWeatherOf } from './what-if.js';

interface Context {
  directory: AirportDirectory;
  profile: ScheduleProfile;
  now: Instant;
  /** Gets a note of each assumption. */
  warnings: Warning[];
}

/** Gives the fields of a validated request their meaning, or refuses one by name. */
export function toQuery(request: DescribedFlight, context: Context): FeatureQuery {
  const { directory, warnings } = context;
  const origin = airportOf(request.origin, 'origin', directory);
  const destination = airportOf(request.destination, 'destination', directory);
  if (origin.code === destination.code) {
    throw new InputError(`destination must differ from origin, but both are ${origin.code}`, 'destination');
  }
  const scheduledDeparture = instantOf(request.scheduledDeparture, 'scheduledDeparture', origin, warnings);
  const query: FeatureQuery = {
    carrier: directory.carrier(request.carrier),
    flightNumber: request.flightNumber
      ? standardFlightNumber(request.flightNumber, directory.carrier(request.carrier))
      : null,
    tailNumber: request.tailNumber?.toUpperCase() ?? null,
    origin,
    destination,
    scheduledDeparture,
    scheduledArrival: arrivalOf(request, { origin, destination, scheduledDeparture }, context),
    asOf: request.asOf == null ? context.now : instantOf(request.asOf, 'asOf', origin, warnings),
    availability: ALL_INPUTS,
    suppliedWeather: undefined,
  };
  if (query.asOf > scheduledDeparture) {
    query.asOf = scheduledDeparture;
    warnings.push({
      code: 'past_departure',
      message: 'The scheduled departure has passed, so the flight is scored as of that time',
    });
  }
  if (request.weather) query.suppliedWeather = suppliedWeatherOf(request.weather, query, warnings);
  return query;
}

export function airportOf(code: string, end: End, directory: AirportDirectory): Airport {
  const airport = directory.find(code);
  if (airport) return airport;
  const hint = /^\d{5}$/.test(code) ? ". BTS ids are known once BTS's airport table is imported" : '';
  throw new InputError(`${end} "${code}" is not a known airport${hint}`, end);
}

export function instantOf(text: string, field: string, airport: Airport, warnings: Warning[]): Instant {
  const parsed = parseDateTime(text, airport.timeZone);
  if ('problem' in parsed) throw new InputError(`${field} ${parsed.problem}`, field);
  if (parsed.ambiguous) {
    const message = `${field} occurs twice at ${airport.code}, and is read as ${formatInstant(parsed.instant)}. Add an offset to choose`;
    warnings.push({ code: 'ambiguous_time', message });
  }
  return parsed.instant;
}

type Departure = Pick<FeatureQuery, 'origin' | 'destination' | 'scheduledDeparture'>;

function arrivalOf(request: PredictionRequest, departure: Departure, context: Context): Instant {
  const { scheduledArrival, scheduledDurationMinutes } = request;
  if (scheduledArrival == null) {
    return (
      departure.scheduledDeparture + (scheduledDurationMinutes ?? usualMinutes(departure, context)) * MINUTE
    );
  }
  const field = 'scheduledArrival';
  const arrival = instantOf(scheduledArrival, field, departure.destination, context.warnings);
  const minutes = (arrival - departure.scheduledDeparture) / MINUTE;
  if (minutes < 1 || minutes > MAX_DURATION_MINUTES) {
    throw new InputError(
      `${field} must be 1 to ${MAX_DURATION_MINUTES} minutes after scheduledDeparture, not ${minutes}`,
      field,
    );
  }
  if (scheduledDurationMinutes != null && scheduledDurationMinutes !== minutes) {
    throw new InputError(
      `${field} is ${minutes} minutes after scheduledDeparture, but scheduledDurationMinutes is ${scheduledDurationMinutes}`,
      field,
    );
  }
  return arrival;
}

function usualMinutes({ origin, destination }: Departure, { profile, warnings }: Context): number {
  const usual = profile.usualDurationMinutes(origin, destination);
  if (usual !== null) return usual;
  const miles = milesBetween(origin, destination);
  const route = `${origin.code} to ${destination.code}`;
  if (miles === null) {
    throw new InputError(
      `scheduledDurationMinutes is needed, since ${route} has no usual duration`,
      'scheduledDurationMinutes',
    );
  }
  const minutes = Math.min(durationMinutesByDistance(miles), MAX_DURATION_MINUTES);
  warnings.push({
    code: 'duration_estimated',
    message: `${route} has no usual duration, so ${minutes} minutes are assumed from the distance`,
  });
  return minutes;
}
