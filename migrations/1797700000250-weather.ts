import type { MigrationInterface, QueryRunner } from 'typeorm';

/** The state of the live feed, and what `flightcast download` has already fetched. */
export class Weather1797700000250 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE weather_feeds (
        product text PRIMARY KEY,
        station_count integer NOT NULL DEFAULT 0,
        last_success_at timestamptz,
        newest_report_at timestamptz,
        failing_since timestamptz,
        last_error_at timestamptz,
        last_error text
      );
      INSERT INTO weather_feeds (product) VALUES ('metar'), ('taf');

      CREATE TABLE watched_airports (
        code text PRIMARY KEY,
        asked_at timestamptz NOT NULL DEFAULT now()
      );

      CREATE TABLE downloads (
        source text NOT NULL,
        month text NOT NULL, -- YYYY-MM
        part text NOT NULL, -- a station, or empty where a month is one file
        imported_at timestamptz NOT NULL DEFAULT now(),
        PRIMARY KEY (source, month, part)
      )`);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE weather_feeds, watched_airports, downloads');
  }
}
