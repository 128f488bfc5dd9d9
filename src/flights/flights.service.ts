import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../airports/directory.service.js';
import { Clock } from '../platform/clock.js';
import { refuseTooManyMonths } from '../platform/database/bulk/months.js';
import { type FieldProblem, InputError } from '../platform/errors.js';
import { type Page, pageOf } from '../platform/http/paging.dto.js';
import { periodOf } from '../platform/http/period.js';
import type { FlightUpdate, FlightUpdateResult } from './feed/flight-update.dto.js';
import { UpdateReader } from './feed/update-reader.js';
import type { FlightFilterQuery } from './flight-filter.dto.js';
import type { FlightRecord } from './flight-record.js';
import { standardFlightNumber } from './flight-values.js';
import { FlightRepository } from './flight.repository.js';
import { RouteDurations } from './route-durations.js';
import { type StoredFlight, storedFlightOf } from './stored-flight.dto.js';

const PROBLEMS_IN_DETAIL = 5;

@Injectable()
export class FlightsService {
  constructor(
    private readonly flights: FlightRepository,
    private readonly directory: DirectoryService,
    private readonly clock: Clock,
  ) {}

  /** Stores all of them, or none if any is wrong. */
  async update(updates: readonly FlightUpdate[]): Promise<FlightUpdateResult> {
    const flights: FlightRecord[] = [];
    const warnings: string[] = [];
    const problems: FieldProblem[] = [];
    const now = this.clock.now();
    for (const [index, update] of updates.entries()) {
      const reader = new UpdateReader(update, `flights[${index}]`, this.directory.current);
      try {
        flights.push(reader.read(now));
        warnings.push(...reader.warnings);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(...error.problems);
      }
    }
    if (problems.length > 0) {
      const first = problems.slice(0, PROBLEMS_IN_DETAIL).map(({ message }) => message);
      throw new InputError(`${first.join('; ')}. No flight was stored.`, problems);
    }
    refuseTooManyMonths(
      flights.map(({ scheduledDeparture }) => scheduledDeparture),
      'flights',
    );
    await new RouteDurations(this.flights).complete(flights);
    return { read: flights.length, ...(await this.flights.upsert(flights)), warnings };
  }

  async list(query: FlightFilterQuery): Promise<Page<StoredFlight>> {
    const [flights, total] = await this.flights.page(
      {
        ...periodOf(query),
        origin: this.airportCode(query, 'origin'),
        destination: this.airportCode(query, 'destination'),
        carrier: query.carrier && this.directory.current.carrier(query.carrier),
        flightNumber: query.flightNumber && standardFlightNumber(query.flightNumber),
      },
      query,
    );
    return pageOf([flights.map(storedFlightOf), total], query);
  }

  private airportCode(query: FlightFilterQuery, field: 'origin' | 'destination'): string | undefined {
    const text = query[field];
    if (text === undefined) return undefined;
    const airport = this.directory.current.find(text);
    if (!airport) throw new InputError(`${field} "${text}" is not a known airport`, field);
    return airport.code;
  }
}
