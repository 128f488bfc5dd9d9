import { MAX_LEAD_MINUTES } from '../../aviation/features/availability.js';
import { feedStateOf } from '../../aviation/features/feed-state.js';
import { hasUnusedEstimate } from '../../aviation/features/groups/estimates.js';
import { type End, ENDS, type FeatureQuery, leadMinutesOf } from '../../aviation/features/query.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import type { LoadedModel } from '../../models/loaded-model.js';
import type { Warning, WeatherUsed } from './prediction.dto.js';

/** Where a flight is unlike those that the model learnt from. */
export function modelWarnings(query: FeatureQuery, model: LoadedModel): Warning[] {
  const { profile, settings } = model.features;
  const warnings: Warning[] = [];
  if (query.carrier === null || !profile.knowsCarrier(query.carrier)) {
    const message =
      query.carrier === null
        ? 'The carrier is unknown'
        : `Carrier ${query.carrier} is not in the training data`;
    warnings.push({ code: 'unseen_carrier', message });
  }
  for (const end of ENDS) {
    if (!profile.knowsAirport(query[end])) {
      warnings.push({
        code: 'unseen_airport',
        message: `The ${end} ${query[end].code} is not in the training data`,
      });
    }
  }
  const lead = leadMinutesOf(query);
  const { min, max } = model.bundle.leadMinutes;
  if (lead > MAX_LEAD_MINUTES) {
    warnings.push({ code: 'schedule_only', message: 'More than 24 hours ahead, only the schedule counts' });
  } else if (settings.timing === 'live' && (lead < min || lead > max)) {
    warnings.push({
      code: 'lead_outside_training',
      message: `The model learnt from ${min} to ${max} minutes before departure`,
    });
  }
  if (settings.timing === 'hindsight') {
    const message =
      'The model learnt from weather up to the scheduled times. Forecasts stand in for it, so expect less than its reported quality';
    warnings.push({ code: 'hindsight_model', message });
  }
  return warnings;
}

/** Which live inputs were lacking or went unused. */
export function inputWarnings(
  query: FeatureQuery,
  timeline: Timeline,
  weather: WeatherUsed,
  model: LoadedModel,
): Warning[] {
  const isLive = leadMinutesOf(query) <= MAX_LEAD_MINUTES;
  const warnings: Warning[] = [];
  for (const end of ENDS) {
    const { code } = query[end];
    const { status, observedAt } = weather[end];
    if (isLive && status === 'missing')
      warnings.push({ code: 'weather_missing', message: `No recent weather report for ${code}` });
    if (status === 'stale')
      warnings.push({
        code: 'weather_stale',
        message: `The last weather report for ${code} is from ${observedAt}`,
      });
    warnings.push(...unusedWeatherWarnings(query, end, model));
  }
  if (
    isLive &&
    model.features.readsFlights &&
    feedStateOf(query, timeline).snapshot.silenceMinutes === null
  ) {
    warnings.push({
      code: 'feed_missing',
      message: 'No recent flight movements are known, so network and aircraft delays are left out',
    });
  }
  if (hasUnusedEstimate(query, timeline, model.usedColumns)) {
    const message = "The airline's estimate has no effect: the model learnt without such estimates";
    warnings.push({ code: 'estimate_unused', message });
  }
  return warnings;
}

function unusedWeatherWarnings(query: FeatureQuery, end: End, model: LoadedModel): Warning[] {
  const supplied = query.suppliedWeather?.[end];
  if (!supplied) return [];
  const unused = (what: string, why: string): Warning[] => [
    { code: 'weather_unused', message: `The ${what} in weather.${end} has no effect: ${why}` },
  ];
  if (leadMinutesOf(query) > MAX_LEAD_MINUTES)
    return unused('text', 'the flight is more than 24 hours ahead');
  const columns = model.usedColumns.filter(({ factor }) => factor === `${end}Weather`);
  if (columns.length === 0) return unused('text', `the model learnt without ${end} weather`);
  const readsForecasts =
    model.features.settings.timing === 'hindsight' ||
    columns.some(({ name }) => name.startsWith(`${end}Forecast`));
  return supplied.forecast && !readsForecasts
    ? unused('TAF', `the model learnt without ${end} forecasts`)
    : [];
}
