import { Injectable } from '@nestjs/common';
import { isBtsId } from '../aviation/airports/reference.js';
import type { Instant, Period } from '../aviation/instant.js';
import { BulkTableRepository, type UpsertCounts } from '../platform/database/bulk/bulk-table.repository.js';
import { ALL_TIME, among, instantLiteral, landedBy, within } from '../platform/database/bulk/conditions.js';
import type { UpsertOptions } from '../platform/database/bulk/upsert.js';
import { Repository } from '../platform/database/repository.js';
import type { FlightRecord } from './flight-record.js';
import { FLIGHTS } from './flights.table.js';

export interface FlightSummary {
  count: number;
  /** Null without flights, as is `lastDeparture`. */
  firstDeparture: Instant | null;
  lastDeparture: Instant | null;
  /** Neither cancelled nor diverted, and with an arrival delay. */
  withOutcome: number;
  /** With weather and NAS delays, be they 0. */
  withCauses: number;
  withTailNumber: number;
  withDepartureDelay: number;
}

export interface FlightFilter extends Period {
  origin?: string;
  destination?: string;
  carrier?: string;
  flightNumber?: string;
}

@Injectable()
export class FlightRepository extends Repository {
  constructor(private readonly store: BulkTableRepository) {
    super();
  }

  /** Batches in a stable total order that starts with the scheduled departure. */
  stream(period: Period, origins?: readonly string[]): AsyncGenerator<FlightRecord[]> {
    return this.store.in(this.transaction).stream(FLIGHTS, period, origins);
  }

  /** Adds flights, and merges those already stored as `mergeFlights` says. */
  upsert(flights: readonly FlightRecord[], options?: UpsertOptions): Promise<UpsertCounts> {
    return this.store.in(this.transaction).upsert(FLIGHTS, flights, options);
  }

  async summary(period = ALL_TIME): Promise<FlightSummary> {
    const [summary] = await this.manager.query<[FlightSummary]>(`
      SELECT count(*) AS count,
        (extract(epoch FROM min(scheduled_departure)) * 1000)::bigint AS "firstDeparture",
        (extract(epoch FROM max(scheduled_departure)) * 1000)::bigint AS "lastDeparture",
        count(arrival_delay_minutes) FILTER (WHERE NOT cancelled AND NOT diverted) AS "withOutcome",
        count(weather_delay_minutes + nas_delay_minutes) AS "withCauses",
        count(tail_number) AS "withTailNumber",
        count(departure_delay_minutes) AS "withDepartureDelay"
      FROM flights WHERE ${within('scheduled_departure', period)}`);
    return summary;
  }

  /** The part of a period in which flights depart. Unlike `summary`, it reads only the ends of the index. */
  async occupied(period: Period): Promise<Period | undefined> {
    const [{ first, last }] = await this.manager.query<[{ first: Date | null; last: Date | null }]>(`
      SELECT min(scheduled_departure) AS first, max(scheduled_departure) AS last
      FROM flights WHERE ${within('scheduled_departure', period)}`);
    return first && last ? { from: first.getTime(), to: last.getTime() + 1 } : undefined;
  }

  /** The departure of the last flight that has landed by `now`. Schedules may reach far past it. */
  async lastFlown(now: Instant, period = ALL_TIME): Promise<Instant | undefined> {
    const [row] = await this.manager.query<{ departure: Date }[]>(
      `SELECT scheduled_departure AS departure FROM flights
       WHERE ${within('scheduled_departure', period)} AND ${landedBy(now)}
       ORDER BY scheduled_departure DESC LIMIT 1`,
    );
    return row?.departure.getTime();
  }

  /** The airports at either end of the latest flights before `until`, however long ago those were. Busiest first. */
  async recentAirports(flightCount = 200_000, until = Infinity): Promise<string[]> {
    const rows = await this.manager.query<{ airport: string }[]>(
      `SELECT unnest(ARRAY[origin, destination]) AS airport
       FROM (SELECT origin, destination FROM flights WHERE scheduled_departure < ${instantLiteral(until)}
             ORDER BY scheduled_departure DESC LIMIT $1) recent
       GROUP BY 1 ORDER BY count(*) DESC, 1`,
      [flightCount],
    );
    return rows.map(({ airport }) => airport);
  }

  /** The airports at either end of the flights that depart in the period. */
  async airportsWithin(period: Period): Promise<string[]> {
    const rows = await this.manager.query<{ airport: string }[]>(`
      SELECT DISTINCT unnest(ARRAY[origin, destination]) AS airport
      FROM flights WHERE ${within('scheduled_departure', period)} ORDER BY 1`);
    return rows.map(({ airport }) => airport);
  }

  async page(
    filter: FlightFilter,
    paging: { limit: number; offset: number },
  ): Promise<[FlightRecord[], number]> {
    const { origin, destination, carrier, flightNumber } = filter;
    const condition = Object.entries({ origin, destination, carrier, flight_number: flightNumber })
      .flatMap(([column, value]) => (value === undefined ? [] : among(column, [value])))
      .concat(within('scheduled_departure', filter))
      .join(' AND ');
    const [{ count }] = await this.manager.query<[{ count: number }]>(
      `SELECT count(*) FROM flights WHERE ${condition}`,
    );
    return [await this.store.in(this.transaction).select(FLIGHTS, condition, paging), count];
  }

  /**
   * Median scheduled minutes of routes such as `EWR-IAH`, among the `flightCount` flights on each side of
   * `around`. A route that none of them flies is left out.
   */
  async usualDurations(
    routes: readonly string[],
    { around, flightCount }: { around: Instant; flightCount: number },
  ): Promise<Map<string, number>> {
    const side = (comparison: string, direction: string) => `(
      SELECT origin || '-' || destination AS route, scheduled_arrival - scheduled_departure AS duration, arrival_estimated
      FROM flights WHERE scheduled_departure ${comparison} ${instantLiteral(around)}
      ORDER BY scheduled_departure ${direction} LIMIT $2)`;
    const rows = await this.manager.query<{ route: string; minutes: number }[]>(
      `SELECT route, (extract(epoch FROM percentile_disc(0.5) WITHIN GROUP (ORDER BY duration)) / 60)::integer AS minutes
       FROM (${side('<', 'DESC')} UNION ALL ${side('>=', 'ASC')}) nearby
       WHERE route = ANY($1) AND NOT arrival_estimated GROUP BY route`,
      [routes, flightCount],
    );
    return new Map(rows.map(({ route, minutes }) => [route, minutes]));
  }

  /** The BTS ids that stand in for airport and carrier codes in stored flights. */
  async storedBtsIds(): Promise<{ airports: string[]; carriers: string[] }> {
    const rows = await this.manager.query<{ origin: string; destination: string; carrier: string }[]>(`
      SELECT DISTINCT origin, destination, carrier FROM flights
      WHERE length(origin) = 5 OR length(destination) = 5 OR length(carrier) = 5`);
    const ids = (codes: string[]) => [...new Set(codes)].filter(isBtsId);
    return {
      airports: ids(rows.flatMap(({ origin, destination }) => [origin, destination])),
      carriers: ids(rows.map(({ carrier }) => carrier)),
    };
  }

  /** Deletes and hands over the flights of these airports and carriers. */
  take(airports: string[], carriers: string[]): AsyncGenerator<FlightRecord[]> {
    const conditions = [
      among('origin', airports),
      among('destination', airports),
      among('carrier', carriers),
    ];
    return this.store.in(this.transaction).take(FLIGHTS, `(${conditions.join(' OR ')})`);
  }
}
