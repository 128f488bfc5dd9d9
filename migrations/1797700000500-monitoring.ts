import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Monitoring1797700000500 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // An id starts with the time of its request, so one index serves look-ups, windows and retention.
    await runner.query(`
      CREATE TABLE predictions (
        id uuid PRIMARY KEY,
        as_of timestamptz NOT NULL,
        scheduled_departure timestamptz NOT NULL,
        scheduled_arrival timestamptz NOT NULL,
        probability double precision NOT NULL,
        shadow_probability double precision,
        model_version integer NOT NULL,
        shadow_version integer,
        supplied_weather boolean NOT NULL,
        model_name text NOT NULL,
        carrier text,
        flight_number text,
        tail_number text,
        origin text NOT NULL,
        destination text NOT NULL,
        features bytea NOT NULL
      ) PARTITION BY RANGE (id);
      ALTER TABLE predictions ALTER features SET STORAGE PLAIN;

      CREATE TABLE drift_reports (
        id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        created_at timestamptz NOT NULL DEFAULT now(),
        model_name text NOT NULL,
        model_version integer NOT NULL,
        source text NOT NULL,
        window_from timestamptz NOT NULL,
        window_to timestamptz NOT NULL,
        status text NOT NULL,
        format_version integer NOT NULL,
        overview json NOT NULL,
        details json NOT NULL
      );
      CREATE INDEX drift_reports_model ON drift_reports (model_name, id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE drift_reports, predictions');
  }
}
