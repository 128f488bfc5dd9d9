import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import { ALL_INPUTS } from '../../aviation/features/availability.js';
import type { FeatureQuery } from '../../aviation/features/query.js';
import { type FlightRecord, statusOf } from '../../aviation/flight.js';
import { standardDesignator } from '../../aviation/flights/carriers.js';
import {
  isDate,
  keyOfId,
  localDateOf,
  MAX_RETIME_DAYS,
  periodOfDate,
} from '../../aviation/flights/identity.js';
import { DAY, formatInstant, type Instant, periodAt } from '../../aviation/instant.js';
import type { StoredFlight } from '../../aviation/timeline/stored-flight.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { InputError, NotFoundError } from '../../platform/errors.js';
import { TimelineService } from '../../timeline/timeline.service.js';
import type { Warning } from '../answer/prediction.dto.js';
import type { PredictionRequest } from '../request/prediction-request.dto.js';
import { airportOf, instantOf } from '../request/to-query.js';
import { suppliedWeatherOf } from '../request/what-if.js';
import { type FlightProgress, overdueMinutesOf } from './progress.js';

/** A flight that is silent for longer than this has more likely lost its news than stayed at the gate. */
const LONGEST_OVERDUE = DAY;
const SCHEDULE_FIELDS = ['scheduledDeparture', 'scheduledDurationMinutes', 'scheduledArrival'] as const;

export interface FollowedFlight {
  /** For the model, so its `asOf` is no later than the scheduled departure. */
  query: FeatureQuery;
  progress: FlightProgress;
  asOf: Instant;
}

/** What a request says of the flight, in standard codes. */
interface Wanted {
  carrier?: string;
  flightNumber?: string;
  date?: string;
  origin?: string;
  destination?: string;
}

interface KnownFlight {
  id: string;
  state: FlightRecord;
  asOf: Instant;
  warnings: Warning[];
}

/** Finds the stored flight that a request names by number and date, or by id. */
@Injectable()
export class FlightLookupService {
  constructor(
    private readonly timelines: TimelineService,
    private readonly flights: FlightRepository,
    private readonly directory: DirectoryService,
  ) {}

  async follow(request: PredictionRequest, now: Instant, warnings: Warning[]): Promise<FollowedFlight> {
    const { id, state, asOf, warnings: assumptions } = await this.find(request, now);
    warnings.push(...assumptions);
    const query = queryOf(state, asOf, request, this.directory.current);
    if (request.weather) query.suppliedWeather = suppliedWeatherOf(request.weather, query, warnings);

    const progress: FlightProgress = { id, status: statusOf(state), state };
    const heardUntil = Math.min(asOf, now);
    const waited = heardUntil - state.scheduledDeparture;
    if (progress.status === 'scheduled' && waited > 0 && waited <= LONGEST_OVERDUE)
      progress.overdueMinutes = overdueMinutesOf(query, heardUntil, await this.timelines.at(heardUntil));
    return { query, progress, asOf };
  }

  private async find(request: PredictionRequest, now: Instant): Promise<KnownFlight> {
    const wanted = wantedBy(request, this.directory.current);
    const stored = request.id == null ? await this.byNumber(wanted) : await this.byId(request.id, wanted);
    const name = request.id ?? nameOf(wanted);
    if (stored.length === 0)
      throw new NotFoundError(`There is no flight ${name}`, request.id == null ? 'flightNumber' : 'id');
    const known = stored.flatMap((flight) => this.asKnown(flight, request, now) ?? []);
    if (known.length === 0) throw new NotFoundError(`Flight ${name} was not known yet at asOf`, 'asOf');
    if (known.length > 1) throw severalLegs(name, known);
    return known[0]!;
  }

  private async byId(id: string, wanted: Wanted): Promise<StoredFlight[]> {
    const key = keyOfId(id);
    if (!key) return [];
    const timeline = await this.timelines.withFlights(periodAt(key.scheduledDeparture));
    const flight = timeline.flights.byId(id);
    if (!flight) return [];
    const actual: Wanted = { ...key, ...standardDesignator(key), date: this.dateOf(flight) };
    for (const [field, value] of Object.entries(wanted) as [keyof Wanted, string | undefined][]) {
      if (value !== undefined && value !== actual[field])
        throw new InputError(
          `${field} is ${value}, but that of flight ${id} is ${actual[field] ?? 'unknown'}`,
          field,
        );
    }
    return [flight];
  }

  private async byNumber({
    carrier,
    flightNumber,
    date,
    origin,
    destination,
  }: Wanted): Promise<StoredFlight[]> {
    const name = { carrier: carrier!, flightNumber: flightNumber!, origin, destination };
    const day = periodOfDate(date!);
    const findIn = ({ flights }: Timeline, period = day) =>
      flights.find(name, period).filter((flight) => this.dateOf(flight) === date);
    const timeline = await this.timelines.withFlights(day);
    const found = findIn(timeline);
    if (found.length > 0) return found;

    // A flight that was retimed before we first heard of it has never been scheduled on its own date.
    const reach = (MAX_RETIME_DAYS + 1) * DAY;
    const around = { from: day.from - reach, to: day.to + reach };
    if (timeline === this.timelines.liveWithFlights(day)) return findIn(timeline, around);
    const moved = (await this.flights.aroundDate({ ...name, ...around }, date!)).filter(
      (row) => row.date === date,
    );
    const legs = moved.map(async ({ id, scheduledDeparture }) =>
      (await this.timelines.withFlights(periodAt(scheduledDeparture))).flights.byId(id!),
    );
    return (await Promise.all(legs)).filter((flight) => flight !== undefined);
  }

  /** An `asOf` without an offset is local at the origin, so it is read for each leg. */
  private asKnown(flight: StoredFlight, request: PredictionRequest, now: Instant): KnownFlight | undefined {
    const warnings: Warning[] = [];
    const origin = airportOf(flight.key.origin, 'origin', this.directory.current);
    const asOf = request.asOf == null ? now : instantOf(request.asOf, 'asOf', origin, warnings);
    const state = flight.at(asOf);
    return state && { id: flight.id, state, asOf, warnings };
  }

  private dateOf({ date, key }: StoredFlight): string {
    return (
      date ?? localDateOf(key.scheduledDeparture, this.directory.current.find(key.origin)?.timeZone ?? 'UTC')
    );
  }
}

function wantedBy(request: PredictionRequest, directory: AirportDirectory): Wanted {
  const extra = SCHEDULE_FIELDS.find((field) => request[field]);
  if (extra) {
    const naming = request.id == null ? 'date' : 'id';
    throw new InputError(
      `${extra} describes a flight, and ${naming} names a stored one. Give only one of them`,
      extra,
    );
  }
  const date = request.date ?? undefined;
  if (date !== undefined && !isDate(date))
    throw new InputError('date must be a day such as 2013-12-05', 'date');
  const { carrier, flightNumber } = standardDesignator({
    carrier: request.carrier ? directory.carrier(request.carrier) : undefined,
    flightNumber: request.flightNumber,
  });
  if (request.id == null) {
    if (!flightNumber) throw new InputError('flightNumber is needed with date', 'flightNumber');
    if (!carrier) throw new InputError('carrier is needed, unless flightNumber starts with it', 'carrier');
  }
  const codeOf = (end: 'origin' | 'destination') =>
    request[end] ? airportOf(request[end], end, directory).code : undefined;
  return { carrier, flightNumber, date, origin: codeOf('origin'), destination: codeOf('destination') };
}

function nameOf({ carrier, flightNumber, date, origin, destination }: Wanted): string {
  return [carrier, flightNumber, origin && `from ${origin}`, destination && `to ${destination}`, `on ${date}`]
    .filter(Boolean)
    .join(' ');
}

function severalLegs(name: string, legs: KnownFlight[]): InputError {
  const differIn = (end: 'origin' | 'destination') =>
    legs.some(({ state }) => state[end] !== legs[0]!.state[end]);
  const field = (['origin', 'destination'] as const).find(differIn) ?? 'id';
  const names = legs.map(
    ({ id, state }) =>
      `${state.origin} to ${state.destination} at ${formatInstant(state.scheduledDeparture)} (id ${id})`,
  );
  return new InputError(
    `${name} has ${legs.length} legs: ${names.join(', ')}. Give ${field} to choose one`,
    field,
  );
}

function queryOf(
  state: FlightRecord,
  asOf: Instant,
  request: PredictionRequest,
  directory: AirportDirectory,
): FeatureQuery {
  const { carrier = null, flightNumber = null } = standardDesignator(state);
  // The fields are in the order of `toQuery`, so that the feature code sees objects of one shape.
  return {
    carrier,
    flightNumber,
    // Without one, the features take the tail that was known at their own `asOf`.
    tailNumber: request.tailNumber?.toUpperCase() ?? null,
    origin: airportOf(state.origin, 'origin', directory),
    destination: airportOf(state.destination, 'destination', directory),
    scheduledDeparture: state.scheduledDeparture,
    scheduledArrival: state.scheduledArrival,
    asOf: Math.min(asOf, state.scheduledDeparture),
    availability: ALL_INPUTS,
    suppliedWeather: undefined,
  };
}
