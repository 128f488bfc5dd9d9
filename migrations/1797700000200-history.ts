import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The silver tables. Their monthly partitions are made as rows arrive. */
export class History1797700000200 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE flights (
        scheduled_departure timestamptz NOT NULL,
        origin text COLLATE "C" NOT NULL,
        destination text COLLATE "C" NOT NULL,
        carrier text COLLATE "C" NOT NULL, -- empty when unknown, as is flight_number
        flight_number text COLLATE "C" NOT NULL,
        scheduled_arrival timestamptz NOT NULL,
        tail_number text,
        distance_miles double precision,
        departure_delay_minutes integer,
        arrival_delay_minutes integer,
        cancelled boolean NOT NULL,
        diverted boolean NOT NULL,
        weather_delay_minutes integer,
        nas_delay_minutes integer,
        carrier_delay_minutes integer,
        security_delay_minutes integer,
        late_aircraft_delay_minutes integer,
        arrival_estimated boolean NOT NULL,
        actual_arrival timestamptz,
        PRIMARY KEY (scheduled_departure, origin, destination, carrier, flight_number)
      ) PARTITION BY RANGE (scheduled_departure);

      CREATE TABLE observations (
        observed_at timestamptz NOT NULL,
        station text COLLATE "C" NOT NULL,
        temperature_c double precision,
        dew_point_c double precision,
        humidity_percent double precision,
        altimeter_hpa double precision,
        precipitation_mm double precision,
        wind_knots double precision,
        gust_knots double precision,
        wind_direction_degrees double precision,
        visibility_miles double precision,
        sky_cover text,
        cloud_base_feet double precision,
        ceiling_feet double precision,
        weather_codes text,
        special boolean NOT NULL,
        corrected boolean NOT NULL,
        raw_text text,
        PRIMARY KEY (observed_at, station)
      ) PARTITION BY RANGE (observed_at);

      CREATE TABLE forecasts (
        issued_at timestamptz NOT NULL,
        station text COLLATE "C" NOT NULL,
        valid_from timestamptz NOT NULL,
        valid_to timestamptz NOT NULL,
        periods jsonb NOT NULL,
        corrected boolean NOT NULL,
        raw_text text,
        PRIMARY KEY (issued_at, station)
      ) PARTITION BY RANGE (issued_at);

      CREATE TABLE reference_rows (
        table_name text COLLATE "C" NOT NULL,
        key text COLLATE "C" NOT NULL,
        content jsonb NOT NULL,
        PRIMARY KEY (table_name, key)
      );

      CREATE TABLE data_revisions (kind text PRIMARY KEY, revision bigint NOT NULL DEFAULT 0);
      INSERT INTO data_revisions (kind) VALUES ('flights'), ('observations'), ('forecasts'), ('reference');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE data_revisions, reference_rows, forecasts, observations, flights');
  }
}
