import { FlightWriterService } from '#src/flights/flight-writer.service.js';
import { Database } from '#src/platform/database/database.js';

/** Stores rows of history that name no import, as version 0.1 did. `context` has the flights module. */
export function storeFlights(context, flights, transaction = undefined) {
  const origin = { source: 'unknown', importId: null, receivedAt: Date.now() };
  const rows = flights.map((flight) => ({ ...flight }));
  const store = (transaction) => context.get(FlightWriterService).addHistory(rows, origin, { transaction });
  return transaction ? store(transaction) : context.get(Database).transaction(store);
}
