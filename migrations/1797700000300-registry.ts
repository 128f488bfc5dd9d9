import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Registry1797700000300 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE model_versions (
        name text NOT NULL,
        version integer NOT NULL,
        state text NOT NULL,
        replaced_version integer,
        run_id integer UNIQUE,
        created_at timestamptz NOT NULL DEFAULT now(),
        summary json NOT NULL,
        bundle bytea NOT NULL,
        PRIMARY KEY (name, version)
      );
      ALTER TABLE model_versions ALTER bundle SET STORAGE EXTERNAL;
      CREATE UNIQUE INDEX model_versions_serving ON model_versions (name) WHERE state = 'serving';

      CREATE TABLE models (
        name text PRIMARY KEY,
        serving_version integer NOT NULL,
        serving_since timestamptz NOT NULL DEFAULT now(),
        shadow_version integer,
        pinned boolean NOT NULL DEFAULT false,
        FOREIGN KEY (name, serving_version) REFERENCES model_versions,
        FOREIGN KEY (name, shadow_version) REFERENCES model_versions
      );

      CREATE TABLE model_events (
        id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        at timestamptz NOT NULL DEFAULT clock_timestamp(),
        name text NOT NULL,
        version integer NOT NULL,
        action text NOT NULL,
        previous_version integer,
        actor text NOT NULL,
        reason text NOT NULL,
        comparison json,
        FOREIGN KEY (name, version) REFERENCES model_versions
      );
      CREATE INDEX model_events_name ON model_events (name, id);
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE model_events, models, model_versions');
  }
}
