import type { FlightRecord } from '../aviation/flight.js';
import type { BulkTable } from '../platform/database/bulk/bulk-table.js';

const keyColumns = ['scheduled_departure', 'origin', 'destination', 'carrier', 'flight_number'] as const;

export const FLIGHTS: BulkTable<FlightRecord> = {
  name: 'flights',
  keyColumns,
  columns: [
    ...keyColumns,
    'scheduled_arrival',
    'tail_number',
    'distance_miles',
    'departure_delay_minutes',
    'arrival_delay_minutes',
    'cancelled',
    'diverted',
    'weather_delay_minutes',
    'nas_delay_minutes',
    'carrier_delay_minutes',
    'security_delay_minutes',
    'late_aircraft_delay_minutes',
    'arrival_estimated',
    'actual_arrival',
    'estimated_departure',
    'estimated_arrival',
    'id',
    'date',
    'import_id',
  ],
  keyOf: (flight) => [
    flight.scheduledDeparture,
    flight.origin,
    flight.destination,
    flight.carrier ?? '',
    flight.flightNumber ?? '',
  ],
  encode(flight, writer) {
    writer.instant(flight.scheduledDeparture);
    writer.text(flight.origin);
    writer.text(flight.destination);
    writer.text(flight.carrier ?? '');
    writer.text(flight.flightNumber ?? '');
    writer.instant(flight.scheduledArrival);
    writer.text(flight.tailNumber);
    writer.double(flight.distanceMiles);
    writer.integer(flight.departureDelayMinutes);
    writer.integer(flight.arrivalDelayMinutes);
    writer.boolean(flight.cancelled);
    writer.boolean(flight.diverted);
    writer.integer(flight.weatherDelayMinutes);
    writer.integer(flight.nasDelayMinutes);
    writer.integer(flight.carrierDelayMinutes);
    writer.integer(flight.securityDelayMinutes);
    writer.integer(flight.lateAircraftDelayMinutes);
    writer.boolean(flight.arrivalEstimated ?? false);
    writer.instant(flight.actualArrival ?? null);
    writer.instant(flight.estimatedDeparture ?? null);
    writer.instant(flight.estimatedArrival ?? null);
    writer.text(flight.id ?? null);
    writer.text(flight.date ?? null);
    writer.integer(flight.importId ?? null);
  },
  decode: (reader) => ({
    scheduledDeparture: reader.instant()!,
    origin: reader.text()!,
    destination: reader.text()!,
    carrier: reader.text() || null,
    flightNumber: reader.text() || null,
    scheduledArrival: reader.instant()!,
    tailNumber: reader.text(),
    distanceMiles: reader.double(),
    departureDelayMinutes: reader.integer(),
    arrivalDelayMinutes: reader.integer(),
    cancelled: reader.boolean(),
    diverted: reader.boolean(),
    weatherDelayMinutes: reader.integer(),
    nasDelayMinutes: reader.integer(),
    carrierDelayMinutes: reader.integer(),
    securityDelayMinutes: reader.integer(),
    lateAircraftDelayMinutes: reader.integer(),
    arrivalEstimated: reader.boolean(),
    actualArrival: reader.instant(),
    estimatedDeparture: reader.instant() ?? undefined,
    estimatedArrival: reader.instant() ?? undefined,
    id: reader.text() ?? undefined,
    date: reader.text() ?? undefined,
    importId: reader.integer() ?? undefined,
  }),
};
