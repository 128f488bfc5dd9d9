import type { MigrationInterface, QueryRunner } from 'typeorm';

export class SearchBlobs1798100000400 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    // The blobs live only as long as a search, so they are kept out of the write-ahead log, and are not compressed.
    await runner.query(`
      DROP TABLE search_fits, searches;

      CREATE UNLOGGED TABLE search_blobs (
        lease uuid NOT NULL,
        name text NOT NULL,
        part integer NOT NULL,
        parts integer NOT NULL,
        content bytea NOT NULL,
        PRIMARY KEY (lease, name, part)
      );
      ALTER TABLE search_blobs ALTER content SET STORAGE EXTERNAL;
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      DROP TABLE search_blobs;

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
}
