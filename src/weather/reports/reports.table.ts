import type { Forecast, ForecastPeriod, Observation, SkyCover } from '../../aviation/reports/report.js';
import type { MergingTable } from '../../platform/database/bulk/bulk-table.js';
import { mergeForecasts, mergeObservations } from './merge-reports.js';

export const OBSERVATIONS: MergingTable<Observation> = {
  name: 'observations',
  keyColumns: ['observed_at', 'station'],
  columns: [
    'observed_at',
    'station',
    'temperature_c',
    'dew_point_c',
    'humidity_percent',
    'altimeter_hpa',
    'precipitation_mm',
    'wind_knots',
    'gust_knots',
    'wind_direction_degrees',
    'visibility_miles',
    'sky_cover',
    'cloud_base_feet',
    'ceiling_feet',
    'weather_codes',
    'special',
    'corrected',
    'raw_text',
  ],
  keyOf: ({ observedAt, station }) => [observedAt, station],
  encode(report, writer) {
    writer.instant(report.observedAt);
    writer.text(report.station);
    writer.double(report.temperatureC);
    writer.double(report.dewPointC);
    writer.double(report.humidityPercent);
    writer.double(report.altimeterHpa);
    writer.double(report.precipitationMm);
    writer.double(report.windKnots);
    writer.double(report.gustKnots);
    writer.double(report.windDirectionDegrees);
    writer.double(report.visibilityMiles);
    writer.text(report.skyCover);
    writer.double(report.cloudBaseFeet);
    writer.double(report.ceilingFeet);
    writer.text(report.weatherCodes);
    writer.boolean(report.special);
    writer.boolean(report.corrected);
    writer.text(report.rawText);
  },
  decode: (reader) => ({
    observedAt: reader.instant()!,
    station: reader.text()!,
    temperatureC: reader.double(),
    dewPointC: reader.double(),
    humidityPercent: reader.double(),
    altimeterHpa: reader.double(),
    precipitationMm: reader.double(),
    windKnots: reader.double(),
    gustKnots: reader.double(),
    windDirectionDegrees: reader.double(),
    visibilityMiles: reader.double(),
    skyCover: reader.text() as SkyCover | null,
    cloudBaseFeet: reader.double(),
    ceilingFeet: reader.double(),
    weatherCodes: reader.text(),
    special: reader.boolean(),
    corrected: reader.boolean(),
    rawText: reader.text(),
  }),
  merge: mergeObservations,
};

export const FORECASTS: MergingTable<Forecast> = {
  name: 'forecasts',
  keyColumns: ['issued_at', 'station'],
  columns: ['issued_at', 'station', 'valid_from', 'valid_to', 'periods', 'corrected', 'raw_text'],
  keyOf: ({ issuedAt, station }) => [issuedAt, station],
  encode(forecast, writer) {
    writer.instant(forecast.issuedAt);
    writer.text(forecast.station);
    writer.instant(forecast.validFrom);
    writer.instant(forecast.validTo);
    writer.json(forecast.periods);
    writer.boolean(forecast.corrected);
    writer.text(forecast.rawText);
  },
  decode: (reader) => ({
    issuedAt: reader.instant()!,
    station: reader.text()!,
    validFrom: reader.instant()!,
    validTo: reader.instant()!,
    periods: reader.json() as ForecastPeriod[],
    corrected: reader.boolean(),
    rawText: reader.text(),
  }),
  merge: mergeForecasts,
};
