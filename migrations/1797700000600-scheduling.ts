import type { MigrationInterface, QueryRunner } from 'typeorm';

export class Scheduling1797700000600 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE schedules (
        experiment text NOT NULL,
        task text NOT NULL,
        cron text NOT NULL,
        time_zone text NOT NULL DEFAULT 'UTC',
        enabled boolean NOT NULL DEFAULT true,
        only_with_new_data boolean NOT NULL DEFAULT true,
        download boolean NOT NULL DEFAULT false,
        window_days integer NOT NULL DEFAULT 7,
        retrain_on_drift boolean NOT NULL DEFAULT true,
        cool_down_hours integer NOT NULL DEFAULT 72,
        next_run_at timestamptz,
        last_run_at timestamptz,
        last_outcome text,
        PRIMARY KEY (experiment, task)
      );
      INSERT INTO schedules (experiment, task, cron)
      VALUES ('default', 'retrain', '0 8 * * 1'), ('default', 'drift', '0 7 * * *');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('DROP TABLE schedules');
  }
}
