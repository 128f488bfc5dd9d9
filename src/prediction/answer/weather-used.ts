import {
  FRESH_REPORT_AGE,
  knownForecast,
  knownObservations,
  prevailingAt,
  usableReport,
} from '../../aviation/features/known-weather.js';
import { type End, type FlightQuery, scheduledAt } from '../../aviation/features/query.js';
import { formatInstant } from '../../aviation/instant.js';
import type { Observation } from '../../aviation/reports/report.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import type { AirportWeather, WeatherUsed } from './prediction.js';

/** Many flights share a report, so its wording is kept as long as the report is. */
const worded = new WeakMap<Observation, { observedAt: string; summary: string }>();

export function weatherUsed(query: FlightQuery, timeline: Timeline): WeatherUsed {
  return {
    origin: weatherAt(query, timeline, 'origin'),
    destination: weatherAt(query, timeline, 'destination'),
  };
}

function weatherAt(query: FlightQuery, timeline: Timeline, end: End): AirportWeather {
  const report = usableReport(knownObservations(query, timeline, end, query.asOf), query.asOf);
  const forecast = knownForecast(query, timeline, end);
  const forecastIssuedAt =
    forecast && prevailingAt(forecast, scheduledAt(query, end)) && formatInstant(forecast.issuedAt);
  if (!report) return { status: 'missing', forecastIssuedAt };
  let words = worded.get(report);
  if (!words)
    worded.set(
      report,
      (words = { observedAt: formatInstant(report.observedAt), summary: summaryOf(report) }),
    );
  const status = query.asOf - report.observedAt <= FRESH_REPORT_AGE ? 'fresh' : 'stale';
  return {
    status,
    observedAt: words.observedAt,
    station: report.station,
    summary: words.summary,
    forecastIssuedAt,
  };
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
