import type { MigrationInterface, QueryRunner } from 'typeorm';

/** What undoing an import and deleting data need to remember. */
export class TakingBack1798100000600 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // The defaults are right for what version 0.1 has imported, and for what it imports during an upgrade.
    await runner.query(`
      ALTER TABLE imports
        ADD records_source boolean NOT NULL DEFAULT false,
        ADD last_deletion_id integer NOT NULL DEFAULT 0;

      -- So that a download whose import has been undone is fetched again.
      ALTER TABLE downloads ADD import_id integer REFERENCES imports ON DELETE CASCADE;

      CREATE TABLE deletions (
        id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        kind text NOT NULL,
        period tstzrange NOT NULL,
        marks text[] NOT NULL
      );
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(
      'DROP TABLE deletions; ALTER TABLE downloads DROP import_id; ALTER TABLE imports DROP records_source, DROP last_deletion_id',
    );
  }
}
