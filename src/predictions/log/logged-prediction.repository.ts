import { Injectable } from '@nestjs/common';
import { CLOCK_ALLOWANCE } from '../../aviation/future.js';
import type { Instant, Period } from '../../aviation/instant.js';
import type { FlightOutcome } from '../../aviation/labels/labels.js';
import type { Paging, VersionKey } from '../../models/versions/model.repository.js';
import { instantLiteral, landedBy } from '../../platform/database/bulk/conditions.js';
import { Repository } from '../../platform/database/repository.js';
import { lowestIdAt } from './prediction-id.js';

export interface LogRow {
  id: string;
  asOf: Date;
  modelName: string;
  modelVersion: number;
  probability: number;
  shadowVersion: number | null;
  shadowProbability: number | null;
  suppliedWeather: boolean;
  carrier: string | null;
  flightNumber: string | null;
  tailNumber: string | null;
  origin: string;
  destination: string;
  scheduledDeparture: Date;
  scheduledArrival: Date;
  /** Little-endian float32. Null unless asked for. */
  features: Buffer | null;
  /** Null unless exactly one stored flight fits the request. */
  outcome: FlightOutcome | null;
}

export interface LogFilter extends Period {
  model?: string;
  carrier?: string;
  flightNumber?: string;
  origin?: string;
}

export interface LogSample extends VersionKey {
  period: Period;
  mostRows: number;
  withFeatures: boolean;
}

/** A page's total counts at most this many rows past its offset, since counting a whole log would take minutes. */
export const COUNTED_AHEAD = 10_000;
const SAMPLE_PERCENTS = [0.01, 0.1, 1, 10];

/** Joined when read, so that an outcome counts whenever it arrives, and a corrected one too. */
const withOutcomes = (predictions: string, withFeatures: boolean, now: Instant) => `
  SELECT id, as_of AS "asOf", model_name AS "modelName", model_version AS "modelVersion", probability,
    shadow_version AS "shadowVersion", shadow_probability AS "shadowProbability",
    supplied_weather AS "suppliedWeather", carrier, flight_number AS "flightNumber",
    tail_number AS "tailNumber", origin, destination, scheduled_departure AS "scheduledDeparture",
    scheduled_arrival AS "scheduledArrival", ${withFeatures ? 'features' : 'NULL'} AS features,
    (SELECT json_agg(json_build_object(
        'cancelled', cancelled, 'diverted', diverted AND scheduled_departure <= ${instantLiteral(now + CLOCK_ALLOWANCE)},
        'arrivalDelayMinutes', CASE WHEN ${landedBy(now)} THEN arrival_delay_minutes END,
        'weatherDelayMinutes', weather_delay_minutes, 'nasDelayMinutes', nas_delay_minutes)) -> 0
      FROM flights f
      WHERE f.scheduled_departure = p.scheduled_departure AND f.origin = p.origin
        AND f.destination = p.destination AND f.carrier IN (coalesce(p.carrier, f.carrier), '')
        AND f.flight_number IN (coalesce(p.flight_number, f.flight_number), '')
      HAVING count(*) = 1) AS outcome
  FROM (${predictions}) p ORDER BY id DESC`;

@Injectable()
export class LoggedPredictionRepository extends Repository {
  async find(id: string, now: Instant): Promise<LogRow | undefined> {
    const sql = withOutcomes('SELECT * FROM predictions WHERE id = $1', true, now);
    return (await this.manager.query<LogRow[]>(sql, [id]))[0];
  }

  /** Newest first. */
  async page(filter: LogFilter, { limit, offset }: Paging, now: Instant): Promise<[LogRow[], number]> {
    const { from, to, model, carrier, flightNumber, origin } = filter;
    const values = [lowestIdAt(from), lowestIdAt(to), model, carrier, flightNumber, origin];
    const matching = `FROM predictions WHERE id >= $1 AND id < $2
      AND ($3::text IS NULL OR model_name = $3) AND ($4::text IS NULL OR carrier = $4)
      AND ($5::text IS NULL OR flight_number = $5) AND ($6::text IS NULL OR origin = $6) ORDER BY id DESC`;
    const rows = await this.manager.query<LogRow[]>(
      withOutcomes(`SELECT * ${matching} LIMIT $7 OFFSET $8`, false, now),
      [...values, limit, offset],
    );
    const [{ count }] = await this.manager.query<[{ count: number }]>(
      `SELECT count(*) FROM (SELECT ${matching} LIMIT $7) counted`,
      [...values, offset + COUNTED_AHEAD],
    );
    return [rows, count];
  }

  /** A random sample without what-if requests. It reads a growing share of the log until it has enough. */
  async sample(
    { name, version, period, mostRows, withFeatures }: LogSample,
    now: Instant,
  ): Promise<LogRow[]> {
    const sampled = `FROM predictions TABLESAMPLE SYSTEM ($1) REPEATABLE (1)
      WHERE id >= $2 AND id < $3 AND model_name = $4 AND model_version = $5 AND NOT supplied_weather`;
    const values = [lowestIdAt(period.from), lowestIdAt(period.to), name, version, mostRows];
    let percent = 100;
    for (const trial of SAMPLE_PERCENTS) {
      const sql = `SELECT count(*) FROM (SELECT ${sampled} LIMIT $6) counted`;
      const [{ count }] = await this.manager.query<[{ count: number }]>(sql, [trial, ...values]);
      if (count < mostRows) continue;
      percent = trial;
      break;
    }
    // The end of an id is random.
    const drawn = `SELECT * ${sampled} ORDER BY right(id::text, 12) LIMIT $6`;
    return this.manager.query(withOutcomes(drawn, withFeatures, now), [percent, ...values]);
  }
}
