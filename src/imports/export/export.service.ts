import { Injectable } from '@nestjs/common';
import type { Flight } from '../../aviation/flight.js';
import type { Period } from '../../aviation/instant.js';
import type { Observation } from '../../aviation/reports/report.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import type { CsvValue } from '../../platform/csv.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ObservationRepository } from '../../weather/reports/observation.repository.js';
import type { ColumnType, ExportTable } from './export-table.js';

const FLIGHT_COLUMNS: Record<keyof Flight | 'arrivalEstimated', ColumnType> = {
  carrier: 'text',
  flightNumber: 'text',
  origin: 'text',
  destination: 'text',
  scheduledDeparture: 'instant',
  scheduledArrival: 'instant',
  arrivalEstimated: 'boolean',
  tailNumber: 'text',
  distanceMiles: 'number',
  departureDelayMinutes: 'integer',
  arrivalDelayMinutes: 'integer',
  cancelled: 'boolean',
  diverted: 'boolean',
  weatherDelayMinutes: 'integer',
  nasDelayMinutes: 'integer',
  carrierDelayMinutes: 'integer',
  securityDelayMinutes: 'integer',
  lateAircraftDelayMinutes: 'integer',
};

const OBSERVATION_COLUMNS: Record<keyof Observation, ColumnType> = {
  station: 'text',
  observedAt: 'instant',
  temperatureC: 'number',
  dewPointC: 'number',
  humidityPercent: 'number',
  windKnots: 'number',
  gustKnots: 'number',
  windDirectionDegrees: 'number',
  visibilityMiles: 'number',
  skyCover: 'text',
  cloudBaseFeet: 'number',
  ceilingFeet: 'number',
  altimeterHpa: 'number',
  precipitationMm: 'number',
  weatherCodes: 'text',
  special: 'boolean',
  corrected: 'boolean',
  rawText: 'text',
};

/** An empty cell is unknown, so "no weather" is written as forecasts write it. */
const NO_WEATHER = 'NSW';

/** Stored rows under their own field names, which `import` reads back. Each export is one snapshot. */
@Injectable()
export class ExportService {
  constructor(
    private readonly database: Database,
    private readonly flights: FlightRepository,
    private readonly observations: ObservationRepository,
  ) {}

  export(
    kind: 'flights' | 'observations',
    period: Period,
    write: (table: ExportTable) => Promise<void>,
  ): Promise<void> {
    return this.database.transaction((snapshot) => write(this.table(kind, period, snapshot)), {
      snapshot: true,
    });
  }

  private table(kind: 'flights' | 'observations', period: Period, snapshot: Transaction): ExportTable {
    if (kind === 'flights') return tableOf(FLIGHT_COLUMNS, this.flights.in(snapshot).stream(period));
    return tableOf(OBSERVATION_COLUMNS, this.observations.in(snapshot).stream(period));
  }
}

function tableOf<Field extends string>(
  types: Record<Field, ColumnType>,
  stored: AsyncIterable<Partial<Record<NoInfer<Field>, CsvValue>>[]>,
): ExportTable {
  const fields = Object.keys(types) as Field[];
  const cell = (field: Field, value: CsvValue) =>
    field === 'weatherCodes' && value === '' ? NO_WEATHER : value;
  async function* batches() {
    for await (const rows of stored) yield rows.map((row) => fields.map((field) => cell(field, row[field])));
  }
  return { columns: fields.map((name) => ({ name, type: types[name] })), batches: batches() };
}
