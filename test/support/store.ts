import { afterAll, beforeAll } from 'vitest';
import { DirectoryService } from '#src/airports/directory.service.js';
import { FlightRepository } from '#src/flights/flight.repository.js';
import { ImportService } from '#src/imports/import.service.js';
import { ImportsModule } from '#src/imports/imports.module.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { TimelineModule } from '#src/timeline/timeline.module.js';
import { ObservationRepository } from '#src/weather/reports/observation.repository.js';
import { createDatabase } from './database.ts';

export const ALL_TIME = { from: -Infinity, to: Infinity };

export async function collect(batches) {
  return (await fromAsync(batches)).flat();
}

export async function fromAsync(items) {
  const all = [];
  for await (const item of items) all.push(item);
  return all;
}

/** The services of imports, flights, weather and the timeline in this process, on one new database for the test file. */
export function useStore() {
  let context;
  const store = {
    url: '',
    get: (service) => context.get(service),
    query: (sql, parameters = []) => context.get(Database).source.query(sql, parameters),
    flights: (period = ALL_TIME) => collect(context.get(FlightRepository).stream(period)),
    observations: () => collect(context.get(ObservationRepository).stream(ALL_TIME)),
    /** Imports text or bytes, and resolves with the report on its first file. */
    async import(content, options = {}) {
      const upload = { name: 'file', chunks: [Buffer.from(content)] };
      return (await context.get(ImportService).importStreams([upload], options)).files[0];
    },
    rejectedCsv: async (id) => (await fromAsync(await context.get(ImportService).rejectedRows(id))).join(''),
    async clear() {
      await store.query(`
        DELETE FROM flights; DELETE FROM flight_news; DELETE FROM observations; DELETE FROM forecasts; DELETE FROM reference_rows;
        DELETE FROM imports; DELETE FROM import_originals; DELETE FROM deletions;
        UPDATE data_revisions SET revision = revision + 1`);
      await context.get(DirectoryService).refresh();
    },
  };
  beforeAll(async () => {
    store.url = await createDatabase();
    context = await openContext([ImportsModule, TimelineModule], { databaseUrl: store.url });
  });
  afterAll(() => context.close());
  return store;
}
