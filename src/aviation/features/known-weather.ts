import { HOUR, type Instant, MINUTE } from '../instant.js';
import type { Forecast, ForecastPeriod, Observation } from '../reports/report.js';
import { MAX_WEATHER_DEPTH_HOURS, type Timeline } from '../timeline/timeline.js';
import type { End, FeatureQuery } from './query.js';

/** Routine reports come hourly; this allows for a late one. */
export const FRESH_REPORT_AGE = 90 * MINUTE;
/** An older report says nothing about the present. */
const USABLE_REPORT_AGE = 6 * HOUR;

function knownUntil({ asOf, availability }: FeatureQuery, end: End): Instant {
  return asOf - availability.weatherLagMinutes[end] * MINUTE;
}

/**
 * The known reports up to `anchor`, oldest first. They cover at least the last `hours`, and include the newest one even
 * if it is older. Reports supplied with the query replace stored ones from the first one's time on.
 */
export function knownObservations(
  query: FeatureQuery,
  timeline: Timeline,
  end: End,
  anchor: Instant,
  hours = 0,
): Observation[] {
  const after = anchor - MAX_WEATHER_DEPTH_HOURS * HOUR;
  const upTo = Math.min(anchor, knownUntil(query, end));
  const supplied = query.suppliedWeather?.[end]?.observations;
  if (!supplied?.length) return timeline.observationsAt(query[end], after, upTo, anchor - hours * HOUR);
  return [
    ...timeline
      .observationsAt(query[end], after, upTo)
      .filter(({ observedAt }) => observedAt < supplied[0]!.observedAt),
    ...supplied.filter(({ observedAt }) => observedAt > after && observedAt <= upTo),
  ];
}

/**
 * The minute under which the query's observed weather may be cached. Undefined if other queries of that minute could
 * see different reports.
 */
export function observedMinuteOf(query: FeatureQuery, timeline: Timeline, end: End): number | undefined {
  const isUsual = !query.suppliedWeather?.[end] && query.availability.weatherLagMinutes[end] === 0;
  return isUsual && timeline.isObservedOnMinutes ? Math.floor(query.asOf / MINUTE) : undefined;
}

/** The newest of the ascending `reports`, unless it is too old to use at `anchor`. */
export function usableReport(reports: readonly Observation[], anchor: Instant): Observation | undefined {
  const newest = reports.at(-1);
  return newest && anchor - newest.observedAt < USABLE_REPORT_AGE ? newest : undefined;
}

export function knownForecast(query: FeatureQuery, timeline: Timeline, end: End): Forecast | undefined {
  const issuedBy = Math.min(query.asOf, knownUntil(query, end));
  if (issuedBy === -Infinity) return undefined;
  return query.suppliedWeather?.[end]?.forecast ?? timeline.forecastAt(query[end], query.asOf, issuedBy);
}

export function prevailingAt(forecast: Forecast | undefined, time: Instant): ForecastPeriod | undefined {
  return forecast?.periods.find(({ kind, from, to }) => kind === 'prevailing' && from <= time && time < to);
}
