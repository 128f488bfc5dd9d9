import type { MigrationInterface, QueryRunner } from 'typeorm';

export class AlertCausesAndTrials1798100000100 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // A run keeps only a hash of its request. It was no trial if that is the hash of its name without overrides.
    await runner.query(`
      ALTER TABLE alerts
        ADD causes text[] NOT NULL DEFAULT '{}',
        ADD superseded boolean NOT NULL DEFAULT false;

      ALTER TABLE runs ADD trial boolean NOT NULL DEFAULT false;
      UPDATE runs SET trial = true
      WHERE request_sha256 <> encode(sha256(convert_to('["' || experiment || '",{}]', 'UTF8')), 'hex');
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query('ALTER TABLE alerts DROP causes, DROP superseded; ALTER TABLE runs DROP trial');
  }
}
