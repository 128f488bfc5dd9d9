import { Injectable } from '@nestjs/common';
import { carrierSpellings } from '../../aviation/flights/carriers.js';
import { MAX_RETIME_DAYS } from '../../aviation/flights/identity.js';
import { CLOCK_ALLOWANCE } from '../../aviation/future.js';
import type { Instant, Period } from '../../aviation/instant.js';
import type { Paging, VersionKey } from '../../models/versions/model.repository.js';
import { instantLiteral, landedBy } from '../../platform/database/bulk/conditions.js';
import { Repository } from '../../platform/database/repository.js';
import { flightMeant, type FlownFlight, idOfFlown } from './flown-flight.js';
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
  settled: boolean;
  /** Of the stored flight, also if that came after the request. */
  flightId: string | null;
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
  outcome: FlownFlight | null;
}

type SelectedRow = Omit<LogRow, 'outcome'> & { candidates: FlownFlight[] | null };

/** Codes are in their standard spelling, and find rows in any. */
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

/** Two schedules of one flight are at most this many days apart. Saying so keeps a lookup to a few partitions. */
const RETIME_REACH_DAYS = 2 * (MAX_RETIME_DAYS + 2);

/**
 * The flights that the prediction `p` may mean: those of its route that are scheduled at its time, and those that
 * once were or have its id. OFFSET 0 keeps each lookup on its index, whatever the statistics say.
 */
const CANDIDATES = `
  (SELECT * FROM flights
    WHERE scheduled_departure = p.scheduled_departure AND origin = p.origin AND destination = p.destination OFFSET 0)
  UNION ALL
  SELECT retimed.* FROM (
    SELECT flight_id FROM flight_news WHERE scheduled_departure = p.scheduled_departure AND origin = p.origin
    UNION SELECT p.flight_id
  ) named, LATERAL (
    SELECT * FROM flights WHERE id = named.flight_id
      AND scheduled_departure > p.scheduled_departure - interval '${RETIME_REACH_DAYS} days'
      AND scheduled_departure < p.scheduled_departure + interval '${RETIME_REACH_DAYS} days' OFFSET 0
  ) retimed WHERE retimed.scheduled_departure <> p.scheduled_departure AND retimed.destination = p.destination`;

/** Joined when read, so that an outcome counts whenever it arrives, and a corrected one too. */
const withCandidates = (predictions: string, withFeatures: boolean, now: Instant) => `
  SELECT id, as_of AS "asOf", model_name AS "modelName", model_version AS "modelVersion", probability,
    shadow_version AS "shadowVersion", shadow_probability AS "shadowProbability",
    supplied_weather AS "suppliedWeather", settled IS TRUE AS settled, flight_id AS "flightId", carrier,
    flight_number AS "flightNumber", tail_number AS "tailNumber", origin, destination,
    scheduled_departure AS "scheduledDeparture", scheduled_arrival AS "scheduledArrival",
    ${withFeatures ? 'features' : 'NULL'} AS features,
    (SELECT json_agg(json_build_object(
        'id', id, 'carrier', nullif(carrier, ''), 'flightNumber', nullif(flight_number, ''),
        'origin', origin, 'destination', destination,
        'scheduledDeparture', extract(epoch FROM scheduled_departure) * 1000,
        'scheduledArrival', extract(epoch FROM scheduled_arrival) * 1000,
        'cancelled', cancelled, 'diverted', diverted AND scheduled_departure <= ${instantLiteral(now + CLOCK_ALLOWANCE)},
        'arrivalDelayMinutes', CASE WHEN ${landedBy(now)} THEN arrival_delay_minutes END,
        'weatherDelayMinutes', weather_delay_minutes, 'nasDelayMinutes', nas_delay_minutes))
      FROM (${CANDIDATES}) f) AS candidates
  FROM (${predictions}) p ORDER BY id DESC`;

function withOutcome({ candidates, ...row }: SelectedRow): LogRow {
  const asked = { ...row, scheduledDeparture: +row.scheduledDeparture };
  const outcome = flightMeant(asked, row.flightId, candidates ?? []) ?? null;
  return { ...row, outcome, flightId: outcome ? idOfFlown(outcome) : row.flightId };
}

/** Version 0.1 logged a number as it came, perhaps with a carrier in front. */
const spellingsPattern = (flightNumber: string) =>
  `^(([A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z])0*)?${flightNumber}$`;

@Injectable()
export class LoggedPredictionRepository extends Repository {
  async find(id: string, now: Instant): Promise<LogRow | undefined> {
    const sql = withCandidates('SELECT * FROM predictions WHERE id = $1', true, now);
    return (await this.select(sql, [id]))[0];
  }

  /** Newest first. */
  async page(filter: LogFilter, { limit, offset }: Paging, now: Instant): Promise<[LogRow[], number]> {
    const { from, to, model, carrier, flightNumber, origin } = filter;
    const values = [
      lowestIdAt(from),
      lowestIdAt(to),
      model,
      carrier && carrierSpellings(carrier),
      flightNumber && spellingsPattern(flightNumber),
      origin,
    ];
    const matching = `FROM predictions WHERE id >= $1 AND id < $2
      AND ($3::text IS NULL OR model_name = $3) AND ($4::text[] IS NULL OR carrier = ANY($4))
      AND ($5::text IS NULL OR flight_number ~ $5) AND ($6::text IS NULL OR origin = $6) ORDER BY id DESC`;
    const rows = await this.select(withCandidates(`SELECT * ${matching} LIMIT $7 OFFSET $8`, false, now), [
      ...values,
      limit,
      offset,
    ]);
    const [{ count }] = await this.manager.query<[{ count: number }]>(
      `SELECT count(*) FROM (SELECT ${matching} LIMIT $7) counted`,
      [...values, offset + COUNTED_AHEAD],
    );
    return [rows, count];
  }

  /** A random sample without what-if requests and settled answers. It reads a growing share of the log until it has enough. */
  async sample(
    { name, version, period, mostRows, withFeatures }: LogSample,
    now: Instant,
  ): Promise<LogRow[]> {
    const sampled = `FROM predictions TABLESAMPLE SYSTEM ($1) REPEATABLE (1)
      WHERE id >= $2 AND id < $3 AND model_name = $4 AND model_version = $5 AND NOT supplied_weather
      AND settled IS NOT TRUE`;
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
    return this.select(withCandidates(drawn, withFeatures, now), [percent, ...values]);
  }

  private select(sql: string, values: unknown[]): Promise<LogRow[]> {
    return this.atomically(async ({ manager }) => {
      // The planner counts every partition for each lookup, and would spend longer compiling than running.
      await manager.query('SET LOCAL jit = off');
      return (await manager.query<SelectedRow[]>(sql, values)).map(withOutcome);
    });
  }
}
