import { FRESH_REPORT_AGE, prevailingAt } from '../../aviation/features/known-weather.js';
import {
  type End,
  ENDS,
  type FeatureQuery,
  scheduledAt,
  type SuppliedWeather,
} from '../../aviation/features/query.js';
import { decodeReports } from '../../aviation/reports/decode.js';
import { InputError } from '../../platform/errors.js';
import type { Warning } from '../answer/prediction.dto.js';
import type { WhatIfWeather } from './prediction-request.dto.js';

export function suppliedWeatherOf(
  weather: WhatIfWeather,
  query: FeatureQuery,
  warnings: Warning[],
): FeatureQuery['suppliedWeather'] {
  const supplied = ENDS.flatMap((end) =>
    weather[end] ? [[end, readEnd(weather[end], end, query, warnings)] as const] : [],
  );
  return supplied.length > 0 ? Object.fromEntries(supplied) : undefined;
}

/** A what-if report means "suppose it were like this now", so its own time and station do not rule it out. */
function readEnd(text: string, end: End, query: FeatureQuery, warnings: Warning[]): SuppliedWeather {
  const field = `weather.${end}`;
  const { observations, forecasts, errors } = decodeReports(text, query.asOf);
  if (errors[0]) throw new InputError(`${field}, line ${errors[0].line}: ${errors[0].message}`, field);
  if (observations.length + forecasts.length === 0)
    throw new InputError(`${field} holds no METAR or TAF`, field);

  const airport = query[end];
  const foreign = [...observations, ...forecasts].find(({ station }) => !airport.stations.includes(station));
  if (foreign) {
    warnings.push({
      code: 'weather_adjusted',
      message: `${field} is from ${foreign.station}, and is used for ${airport.code}`,
    });
  }

  observations.sort((a, b) => a.observedAt - b.observedAt);
  const age = query.asOf - (observations.at(-1)?.observedAt ?? query.asOf);
  if (age < 0 || age > FRESH_REPORT_AGE) {
    for (const observation of observations) observation.observedAt += age;
    warnings.push({
      code: 'weather_adjusted',
      message: `${field} is not current, and is used as if observed at asOf`,
    });
  }

  const forecast = forecasts.sort((a, b) => a.issuedAt - b.issuedAt).at(-1);
  if (forecast && !prevailingAt(forecast, scheduledAt(query, end))) {
    throw new InputError(`The TAF in ${field} does not cover the scheduled time`, field);
  }
  return { observations, forecast };
}
