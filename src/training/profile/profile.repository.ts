import { Injectable } from '@nestjs/common';
import type { Airport } from '../../aviation/airports/airport.js';
import type { Instant, Period } from '../../aviation/instant.js';
import { landedBy, within } from '../../platform/database/bulk/conditions.js';
import { Repository } from '../../platform/database/repository.js';
import type { DelayCause, TableProfile } from './profile.dto.js';

export interface DelayCounts {
  by: string;
  value: string;
  flights: number;
  delayed: number;
}

/** The last report before the scheduled time at one end; all null without one. */
export interface WeatherSample {
  end: 'origin' | 'destination';
  delayed: boolean;
  reported: boolean;
  visibilityMiles: number | null;
  ceilingFeet: number | null;
  windKnots: number | null;
  temperatureC: number | null;
  humidityPercent: number | null;
  precipitationMm: number | null;
  skyCover: string | null;
  weatherCodes: string | null;
}

const CAUSES = ['weather', 'nas', 'carrier', 'security', 'late_aircraft'];
const TABLES = {
  flights: {
    time: 'scheduled_departure',
    columns: [
      ...['carrier', 'flight_number', 'tail_number', 'distance_miles'],
      ...['departure', 'arrival', ...CAUSES].map((kind) => `${kind}_delay_minutes`),
    ],
  },
  observations: {
    time: 'observed_at',
    columns: [
      ...['temperature_c', 'dew_point_c', 'humidity_percent', 'altimeter_hpa', 'precipitation_mm'],
      ...['wind_knots', 'gust_knots', 'wind_direction_degrees', 'visibility_miles'],
      ...['sky_cover', 'cloud_base_feet', 'ceiling_feet', 'weather_codes'],
    ],
  },
};
const EMPTY_WHEN_UNKNOWN = ['carrier', 'flight_number'];

const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

interface ProfileScope {
  period: Period;
  thresholdMinutes: number;
  now: Instant;
}

const arrived = ({ period, now }: ProfileScope) =>
  `flights WHERE ${within('scheduled_departure', period)} AND NOT cancelled AND NOT diverted AND ${landedBy(now)}`;
const isDelayed = ({ thresholdMinutes }: ProfileScope) =>
  `arrival_delay_minutes >= ${Number(thresholdMinutes)}`;

/** Counting is left to Postgres, so that a profile of many years does not hold up predictions. */
@Injectable()
export class ProfileRepository extends Repository {
  async table(name: keyof typeof TABLES, period: Period): Promise<TableProfile> {
    const { time, columns } = TABLES[name];
    const counts = columns.map(
      (column) => `count(${EMPTY_WHEN_UNKNOWN.includes(column) ? `nullif(${column}, '')` : column})`,
    );
    const [{ present, ...extent }] = await this.manager.query<
      [Omit<TableProfile, 'completeness'> & { present: number[] }]
    >(
      `SELECT count(*) AS rows, min(${time}) AS "from", max(${time}) AS "to", to_json(ARRAY[${counts.join()}]) AS present
       FROM ${name} WHERE ${within(time, period)}`,
    );
    const completeness = columns.map((column, index) => ({
      column: camelCase(column),
      present: present[index]!,
      share: extent.rows === 0 ? null : present[index]! / extent.rows,
    }));
    return { ...extent, completeness };
  }

  async outcomes(period: Period): Promise<{ cancelled: number; diverted: number }> {
    const [counts] = await this.manager.query<[{ cancelled: number; diverted: number }]>(
      `SELECT count(*) FILTER (WHERE cancelled) AS cancelled, count(*) FILTER (WHERE diverted) AS diverted
       FROM flights WHERE ${within('scheduled_departure', period)}`,
    );
    return counts;
  }

  causes(scope: ProfileScope): Promise<DelayCause[]> {
    const causes = CAUSES.map((cause) => `('${camelCase(cause)}', ${cause}_delay_minutes)`);
    return this.manager.query(
      `SELECT cause, count(*) FILTER (WHERE minutes > 0) AS flights, sum(minutes) AS minutes,
         sum(minutes)::float8 / sum(arrival_delay_minutes) AS "shareOfDelay"
       FROM (SELECT * FROM ${arrived(scope)} AND ${isDelayed(scope)}) delayed,
         LATERAL (VALUES ${causes.join()}) AS causes (cause, minutes)
       WHERE minutes IS NOT NULL GROUP BY cause ORDER BY 3 DESC, 1`,
    );
  }

  /** The busiest first. */
  byPlace(scope: ProfileScope): Promise<DelayCounts[]> {
    return this.manager.query(
      `SELECT CASE grouping(origin, destination) WHEN 1 THEN 'origin' WHEN 2 THEN 'destination' ELSE 'carrier' END AS by,
         coalesce(origin, destination, nullif(carrier, ''), 'unknown') AS value,
         count(*) AS flights, count(*) FILTER (WHERE ${isDelayed(scope)}) AS delayed
       FROM ${arrived(scope)} GROUP BY GROUPING SETS (origin, destination, carrier) ORDER BY 1 DESC, 3 DESC, 2`,
    );
  }

  /** Every zone's offset is a multiple of a quarter hour, so flights are counted in those before they are converted. */
  byLocalTime(scope: ProfileScope, airports: Airport[]): Promise<DelayCounts[]> {
    return this.manager.query(
      `WITH quarters AS (
         SELECT $1::jsonb ->> origin AS zone, date_bin('15 minutes', scheduled_departure, '1970-01-01Z') AS quarter,
           count(*) AS flights, count(*) FILTER (WHERE ${isDelayed(scope)}) AS delayed
         FROM ${arrived(scope)} GROUP BY 1, 2
       ), local AS (SELECT *, quarter AT TIME ZONE zone AS time FROM quarters WHERE zone IS NOT NULL)
       SELECT by, value, sum(flights)::bigint AS flights, sum(delayed)::bigint AS delayed
       FROM local, LATERAL (VALUES
         ('month', to_char(time, 'MM'), to_char(time, 'Mon')),
         ('weekday', to_char(time, 'ID'), to_char(time, 'Dy')),
         ('hour', to_char(time, 'HH24'), to_char(time, 'HH24'))
       ) AS parts (by, place, value)
       GROUP BY by, place, value ORDER BY by DESC, place`,
      [JSON.stringify(Object.fromEntries(airports.map(({ code, timeZone }) => [code, timeZone])))],
    );
  }

  /** The weather at both ends of about one flight in `every`. */
  weatherSample(scope: ProfileScope, airports: Airport[], every: number): Promise<WeatherSample[]> {
    return this.manager.query(
      `WITH sample AS MATERIALIZED (
         SELECT origin, destination, scheduled_departure, scheduled_arrival, ${isDelayed(scope)} AS delayed FROM ${arrived(scope)}
           AND hashtext(origin || destination || flight_number || extract(epoch FROM scheduled_departure)) % $2 = 0
       )
       SELECT side AS "end", delayed, station IS NOT NULL AS reported, visibility_miles AS "visibilityMiles",
         ceiling_feet AS "ceilingFeet", wind_knots AS "windKnots", temperature_c AS "temperatureC",
         humidity_percent AS "humidityPercent", precipitation_mm AS "precipitationMm",
         sky_cover AS "skyCover", weather_codes AS "weatherCodes"
       FROM sample, LATERAL (VALUES ('origin', origin, scheduled_departure), ('destination', destination, scheduled_arrival))
         AS ends (side, airport, time)
       LEFT JOIN LATERAL (
         SELECT * FROM observations
         WHERE observed_at <= time AND observed_at > time - interval '2 hours'
           AND station = ANY (ARRAY(SELECT jsonb_array_elements_text($1::jsonb -> airport)))
         ORDER BY observed_at DESC LIMIT 1
       ) report ON true`,
      [JSON.stringify(Object.fromEntries(airports.map(({ code, stations }) => [code, stations]))), every],
    );
  }
}
