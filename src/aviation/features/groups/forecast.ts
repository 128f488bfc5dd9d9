import { HOUR } from '../../instant.js';
import type { ForecastPeriod } from '../../reports/report.js';
import type { FeatureContext } from '../context.js';
import { type FeatureSet, numeric } from '../feature.js';
import { knownForecast, prevailingAt } from '../known-weather.js';
import { type End, scheduledAt } from '../query.js';
import {
  ceiling,
  flightCategory,
  fog,
  freezing,
  gust,
  snow,
  thunder,
  visibility,
  type Weather,
  wind,
} from '../weather-variables.js';
import { percent, sentence } from '../wording.js';

interface ForecastFacts {
  prevailing: ForecastPeriod;
  /** All periods within an hour of the scheduled time. */
  nearby: ForecastPeriod[];
}

/** TEMPO conditions last less than half of their period. */
const TEMPORARY_CHANCE = 0.5;

const PREVAILING = [ceiling, visibility, wind, gust, thunder, snow, freezing, fog, flightCategory];
const RISKS: { name: string; words: string; holds: (weather: Weather) => boolean }[] = [
  { name: 'Thunder', words: 'thunderstorms', holds: (weather) => thunder.read(weather) === 1 },
  {
    name: 'Winter',
    words: 'snow or ice',
    holds: (weather) => snow.read(weather) === 1 || freezing.read(weather) === 1,
  },
  {
    name: 'Instrument',
    words: 'low cloud or poor visibility',
    holds: (weather) => (flightCategory.read(weather) ?? 0) >= 2,
  },
  {
    name: 'Wind',
    words: 'wind of 25 kt or more',
    holds: ({ gustKnots, windKnots }) => (gustKnots ?? windKnots ?? 0) >= 25,
  },
];

function gatherForecast({ query, timeline }: FeatureContext, end: End): ForecastFacts | undefined {
  const time = scheduledAt(query, end);
  const forecast = knownForecast(query, timeline, end);
  const prevailing = prevailingAt(forecast, time);
  if (!forecast || !prevailing) return undefined;
  return {
    prevailing,
    nearby: forecast.periods.filter(({ from, to }) => from <= time + HOUR && to > time - HOUR),
  };
}

function chanceOf({ kind, probabilityPercent }: ForecastPeriod): number {
  if (probabilityPercent !== null) return probabilityPercent / 100;
  return kind === 'prevailing' ? 1 : TEMPORARY_CHANCE;
}

/** The TAF in force at `asOf`, read at the scheduled time. */
export function forecastFeatures(end: End): FeatureSet<ForecastFacts> {
  const factor = `${end}Weather` as const;
  const prevailing = PREVAILING.map((variable) =>
    numeric<ForecastFacts>(
      `${end}Forecast${variable.name}`,
      factor,
      (facts) => variable.read(facts.prevailing),
      (value, query) => `${sentence(variable.describe(value))} forecast at ${query[end].code}`,
    ),
  );
  const risks = RISKS.map(({ name, words, holds }) =>
    numeric<ForecastFacts>(
      `${end}Forecast${name}Risk`,
      factor,
      ({ nearby }) => Math.max(0, ...nearby.filter(holds).map(chanceOf)),
      (chance, query) => `Forecast risk of ${words} at ${query[end].code}: ${percent(chance)}`,
    ),
  );
  return { gather: (context) => gatherForecast(context, end), features: [...prevailing, ...risks] };
}
