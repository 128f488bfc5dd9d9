import type { Airport } from '../../aviation/airports/airport.js';
import {
  FRESH_REPORT_AGE,
  knownForecast,
  knownObservations,
  observedMinuteOf,
  prevailingAt,
  usableReport,
} from '../../aviation/features/known-weather.js';
import { type End, type FeatureQuery, scheduledAt } from '../../aviation/features/query.js';
import { formatInstant, type Instant } from '../../aviation/instant.js';
import type { Observation } from '../../aviation/reports/report.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import type { AirportWeather, WeatherUsed } from './prediction.dto.js';

interface DescribedReport {
  freshUntil: Instant;
  observedAt: string;
  station: string;
  summary: string;
  supplied: true | undefined;
}

/** Caches the description of each airport's last report, since many requests in one minute need the same one. */
const latest = new WeakMap<
  Airport,
  { serial: number; minute: number; report: DescribedReport | undefined }
>();

export function weatherUsed(query: FeatureQuery, timeline: Timeline): WeatherUsed {
  return {
    origin: weatherAt(query, timeline, 'origin'),
    destination: weatherAt(query, timeline, 'destination'),
  };
}

function weatherAt(query: FeatureQuery, timeline: Timeline, end: End): AirportWeather {
  const report = reportAt(query, timeline, end);
  const forecast = knownForecast(query, timeline, end);
  const forecastIssuedAt =
    forecast && prevailingAt(forecast, scheduledAt(query, end)) && formatInstant(forecast.issuedAt);
  const forecastSupplied =
    forecastIssuedAt && forecast === query.suppliedWeather?.[end]?.forecast ? true : undefined;
  if (!report) return { status: 'missing', forecastIssuedAt, forecastSupplied };
  const { freshUntil, observedAt, station, summary, supplied } = report;
  return {
    status: query.asOf <= freshUntil ? 'fresh' : 'stale',
    observedAt,
    station,
    summary,
    forecastIssuedAt,
    supplied,
    forecastSupplied,
  };
}

function reportAt(query: FeatureQuery, timeline: Timeline, end: End): DescribedReport | undefined {
  const [serial, minute] = [timeline.observationsSerial, observedMinuteOf(query, timeline, end)];
  const kept = latest.get(query[end]);
  if (kept?.serial === serial && kept.minute === minute) return kept.report;
  const usable = usableReport(knownObservations(query, timeline, end, query.asOf), query.asOf);
  const report = usable && {
    freshUntil: usable.observedAt + FRESH_REPORT_AGE,
    observedAt: formatInstant(usable.observedAt),
    station: usable.station,
    summary: summaryOf(usable),
    supplied: query.suppliedWeather?.[end]?.observations.includes(usable) || undefined,
  };
  if (minute !== undefined) latest.set(query[end], { serial, minute, report });
  return report;
}

function summaryOf({
  weatherCodes,
  windKnots,
  gustKnots,
  visibilityMiles,
  ceilingFeet,
  temperatureC,
}: Observation): string {
  const parts = [
    weatherCodes,
    windKnots !== null && `wind ${windKnots}${gustKnots ? ` gusting ${gustKnots}` : ''} kt`,
    visibilityMiles !== null && `visibility ${visibilityMiles} mi`,
    ceilingFeet !== null && `ceiling ${ceilingFeet} ft`,
    temperatureC !== null && `${Math.round(temperatureC)} °C`,
  ];
  return parts.filter(Boolean).join(', ');
}
