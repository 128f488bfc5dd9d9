import { Injectable } from '@nestjs/common';
import type { Flight } from '../../aviation/flight.js';
import type { NewsOrigin } from '../../aviation/flights/news.js';
import type { Period } from '../../aviation/instant.js';
import type { Forecast, ForecastPeriod, Observation } from '../../aviation/reports/report.js';
import { FlightUpdate } from '../../flights/feed/flight-update.dto.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import { FlightNewsRepository } from '../../flights/news/flight-news.repository.js';
import type { StoredNews } from '../../flights/news/incoming-news.js';
import type { CsvValue } from '../../platform/csv.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ForecastRepository } from '../../weather/reports/forecast.repository.js';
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

type NewsField = keyof FlightUpdate | 'flightId' | keyof NewsOrigin;

/** The last four are for information, and an import passes over them. */
const NEWS_COLUMNS: Record<NewsField, ColumnType> = {
  knownAt: 'instant',
  id: 'text',
  carrier: 'text',
  flightNumber: 'text',
  date: 'text',
  origin: 'text',
  destination: 'text',
  scheduledDeparture: 'instant',
  scheduledArrival: 'instant',
  scheduledDurationMinutes: 'integer',
  tailNumber: 'text',
  distanceMiles: 'number',
  estimatedDeparture: 'instant',
  estimatedArrival: 'instant',
  actualDeparture: 'instant',
  actualArrival: 'instant',
  departureDelayMinutes: 'integer',
  arrivalDelayMinutes: 'integer',
  cancelled: 'boolean',
  diverted: 'boolean',
  weatherDelayMinutes: 'integer',
  nasDelayMinutes: 'integer',
  carrierDelayMinutes: 'integer',
  securityDelayMinutes: 'integer',
  lateAircraftDelayMinutes: 'integer',
  flightId: 'text',
  source: 'text',
  importId: 'integer',
  receivedAt: 'instant',
};

const FORECAST_COLUMNS: Record<Exclude<keyof Forecast, 'periods'> | keyof ForecastPeriod, ColumnType> = {
  station: 'text',
  issuedAt: 'instant',
  validFrom: 'instant',
  validTo: 'instant',
  kind: 'text',
  from: 'instant',
  to: 'instant',
  probabilityPercent: 'number',
  windKnots: 'number',
  gustKnots: 'number',
  windDirectionDegrees: 'number',
  visibilityMiles: 'number',
  skyCover: 'text',
  cloudBaseFeet: 'number',
  ceilingFeet: 'number',
  weatherCodes: 'text',
  corrected: 'boolean',
  rawText: 'text',
};

export type ExportKind = 'flights' | 'news' | 'observations' | 'forecasts';

/** An empty cell is unknown, so "no weather" is written as forecasts write it. */
const NO_WEATHER = 'NSW';

/** Stored rows under their own field names. Each export is one snapshot. */
@Injectable()
export class ExportService {
  constructor(
    private readonly database: Database,
    private readonly flights: FlightRepository,
    private readonly news: FlightNewsRepository,
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
  ) {}

  export(kind: ExportKind, period: Period, write: (table: ExportTable) => Promise<void>): Promise<void> {
    return this.database.transaction((snapshot) => write(this.table(kind, period, snapshot)), {
      snapshot: true,
    });
  }

  private table(kind: ExportKind, period: Period, snapshot: Transaction): ExportTable {
    switch (kind) {
      case 'flights':
        return tableOf(FLIGHT_COLUMNS, this.flights.in(snapshot).stream(period));
      case 'news':
        return tableOf(NEWS_COLUMNS, itemsAsSent(this.news.in(snapshot).stream(period)));
      case 'observations':
        return tableOf(OBSERVATION_COLUMNS, this.observations.in(snapshot).stream(period));
      case 'forecasts':
        return tableOf(FORECAST_COLUMNS, periodRows(this.forecasts.in(snapshot).stream(period)));
    }
  }
}

/** `id` and `date` let an item retime its flight, so they are written only where the sender gave them. */
async function* itemsAsSent(batches: AsyncIterable<StoredNews[]>) {
  for await (const news of batches)
    yield news.map(({ facts, namedBy, ...item }) => ({
      ...item,
      ...facts,
      id: namedBy === 'id' ? item.flightId : null,
      date: namedBy === 'date' ? item.date : null,
      receivedAt: item.source === 'unknown' ? null : item.receivedAt,
    }));
}

/** A forecast without periods, such as one that cancels another, still gets a row. */
async function* periodRows(batches: AsyncIterable<Forecast[]>) {
  for await (const forecasts of batches)
    yield forecasts.flatMap(({ periods, ...forecast }) =>
      periods.length === 0 ? [forecast] : periods.map((period) => ({ ...forecast, ...period })),
    );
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
