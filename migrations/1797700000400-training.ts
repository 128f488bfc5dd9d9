import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Training1797700000400 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE experiments (
        name text PRIMARY KEY,
        text text NOT NULL,
        updated_at timestamptz NOT NULL DEFAULT now()
      );

      CREATE TABLE runs (
        id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        experiment text NOT NULL,
        definition json NOT NULL,
        trigger text NOT NULL,
        idempotency_key text UNIQUE,
        request_sha256 text NOT NULL,
        status text NOT NULL DEFAULT 'queued',
        job_id uuid,
        attempts integer NOT NULL DEFAULT 0,
        lease uuid,
        heartbeat_at timestamptz,
        progress json,
        row_counts json NOT NULL DEFAULT '[]',
        timings json NOT NULL DEFAULT '[]',
        notes json NOT NULL DEFAULT '[]',
        error text,
        model_version integer,
        holdout json,
        result json,
        mlflow_run_id text,
        created_at timestamptz NOT NULL DEFAULT now(),
        started_at timestamptz,
        finished_at timestamptz
      );
      CREATE INDEX runs_by_experiment ON runs (experiment, id);
      CREATE INDEX runs_unfinished ON runs (id) WHERE status IN ('queued', 'running');

      CREATE TABLE run_artifacts (
        run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE,
        name text NOT NULL,
        content bytea NOT NULL,
        PRIMARY KEY (run_id, name)
      );

      CREATE TABLE searches (
        lease uuid PRIMARY KEY,
        run_id integer NOT NULL REFERENCES runs ON DELETE CASCADE,
        snapshot text NOT NULL,
        fingerprint text NOT NULL
      );

      CREATE TABLE search_fits (
        lease uuid NOT NULL REFERENCES searches ON DELETE CASCADE,
        fit integer NOT NULL,
        worker uuid,
        heartbeat_at timestamptz,
        outcome bytea,
        PRIMARY KEY (lease, fit)
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE search_fits, searches, run_artifacts, runs, experiments');
  }
}
