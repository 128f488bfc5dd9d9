import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Both columns may be null, since version 0.1 goes on logging during an upgrade. No stored row is rewritten. */
export class PredictionFlights1798100000700 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE predictions ADD flight_id text COLLATE "C", ADD settled boolean');
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE predictions DROP flight_id, DROP settled');
  }
}
