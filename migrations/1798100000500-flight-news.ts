import type { MigrationInterface, QueryRunner } from 'typeorm';

/** Keeps what was said of each flight, and which import added a row. No stored row is rewritten. */
export class FlightNews1798100000500 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(`
      CREATE TABLE flight_news (
        id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
        known_at timestamptz,
        received_at timestamptz NOT NULL,
        scheduled_departure timestamptz, -- a copy of that in facts, by which a former schedule is found
        import_id integer,
        flight_id text COLLATE "C", -- null while the item waits for the schedule of its flight
        date text COLLATE "C" NOT NULL,
        origin text COLLATE "C" NOT NULL,
        destination text COLLATE "C",
        carrier text COLLATE "C" NOT NULL, -- empty when unknown, as is flight_number
        flight_number text COLLATE "C" NOT NULL,
        named_by text NOT NULL,
        source text NOT NULL,
        facts jsonb NOT NULL
      );
      CREATE INDEX flight_news_identity ON flight_news (date, origin, flight_number);
      CREATE INDEX flight_news_flight ON flight_news (flight_id);
      CREATE INDEX flight_news_schedule ON flight_news (scheduled_departure, origin) WHERE scheduled_departure IS NOT NULL;
      CREATE INDEX flight_news_import ON flight_news (import_id) WHERE import_id IS NOT NULL;

      -- These come first, so that no index on flights is built in vain when a table turns out to be in use.
      ALTER TABLE observations ADD import_id integer;
      ALTER TABLE forecasts ADD import_id integer;

      ALTER TABLE flights
        ADD import_id integer, -- of a row without news
        ADD id text COLLATE "C", -- of a row with news, as is date
        ADD date text COLLATE "C",
        ADD estimated_departure timestamptz,
        ADD estimated_arrival timestamptz;
      CREATE INDEX flights_id ON flights (id) WHERE id IS NOT NULL;
      -- Rows that may name their flight as UAL or UA464, so that the primary key alone would not find them.
      CREATE INDEX flights_other_spelling ON flights (scheduled_departure)
        WHERE import_id IS NULL AND id IS NULL AND (length(carrier) = 3 OR flight_number ~ '^.?[A-Z]+[0-9]');

      -- Version 0.1 would change a flight without keeping the news. It does not name import_id, so its writes get
      -- this default, and it answers the error code with 503, after which a feed tries again.
      CREATE FUNCTION refuse_write_without_source() RETURNS integer LANGUAGE plpgsql AS $$
        BEGIN
          RAISE 'The database has been upgraded, and this version of Flightcast can no longer store flights'
            USING ERRCODE = '57P03';
        END $$;
      ALTER TABLE flights ALTER import_id SET DEFAULT refuse_write_without_source();
    `);
  }

  async down(runner: QueryRunner): Promise<void> {
    await runner.query(`
      ALTER TABLE forecasts DROP import_id;
      ALTER TABLE observations DROP import_id;
      ALTER TABLE flights DROP import_id, DROP id, DROP date, DROP estimated_departure, DROP estimated_arrival;
      DROP FUNCTION refuse_write_without_source;
      DROP TABLE flight_news;
    `);
  }
}
