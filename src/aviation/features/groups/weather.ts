import { HOUR, MINUTE } from '../../instant.js';
import type { Observation } from '../../reports/report.js';
import { HINDSIGHT } from '../availability.js';
import type { FeatureContext } from '../context.js';
import {
  type CacheKeyOf,
  type Feature,
  type FeatureColumn,
  type FeatureSet,
  type FeatureSettings,
  numeric,
} from '../feature.js';
import {
  knownForecast,
  knownObservations,
  observedMinuteOf,
  prevailingAt,
  usableReport,
} from '../known-weather.js';
import { type End, ENDS, scheduledAt } from '../query.js';
import * as variables from '../weather-variables.js';
import type { Weather, WeatherVariable } from '../weather-variables.js';
import { duration, rounded, sentence } from '../wording.js';
import { forecastFeatures } from './forecast.js';

interface WeatherFacts {
  /** Slot n holds the last report of the hour that ends n hours before the anchor, or nothing if there was none. */
  slots: (Weather | undefined)[];
  /** Every report of those hours, special ones included. */
  reports: Weather[];
  ageMinutes: number | null;
}

/** The anchor that hours are counted back from is `asOf`, or for hindsight the scheduled (never the actual) time. */
function gatherWeather(
  { query, timeline }: FeatureContext,
  end: End,
  depthHours: number,
  isHindsight: boolean,
): WeatherFacts | undefined {
  const anchor = isHindsight ? scheduledAt(query, end) : query.asOf;
  const observations = knownObservations(query, timeline, end, anchor, depthHours);
  const newest = usableReport(observations, anchor);
  const slotOf = ({ observedAt }: Observation) => Math.floor((anchor - observedAt) / HOUR);
  const recent = observations.filter((report) => slotOf(report) < depthHours || report === newest);
  const slots = new Array<Weather | undefined>(depthHours).fill(undefined);
  for (const report of recent) if (slotOf(report) < depthHours) slots[slotOf(report)] = report;
  const reports: Weather[] = recent;

  // A hindsight model was trained on hours after `asOf`. In a request the forecast stands in for those.
  if (isHindsight && query.availability !== HINDSIGHT) {
    const forecast = knownForecast(query, timeline, end);
    for (let slot = 0; slot < depthHours && anchor - slot * HOUR > query.asOf; slot++) {
      const period = slots[slot] ? undefined : prevailingAt(forecast, anchor - slot * HOUR);
      if (period) reports.push((slots[slot] = period));
    }
  }
  slots[0] ??= newest;
  if (reports.length === 0) return undefined;
  return { slots, reports, ageMinutes: newest ? Math.floor((anchor - newest.observedAt) / MINUTE) : null };
}

/** Only valid for live timing, where the anchor is `asOf`. */
function byAirportAndMinute(end: End): CacheKeyOf {
  return ({ query, timeline, airportSerials }) => {
    const minute = observedMinuteOf(query, timeline, end);
    return minute === undefined ? undefined : [timeline.observationsSerial, airportSerials[end], minute, 0];
  };
}

/** The maximum, or with `sign` -1 the minimum. NaN if no report has the variable. */
function worstOf(reports: Weather[], variable: WeatherVariable, sign: 1 | -1): number {
  let worst = NaN;
  for (const report of reports) {
    const value = variable.read(report) ?? NaN;
    if (Number.isNaN(worst) || sign * value > sign * worst) worst = value;
  }
  return worst;
}

/** The change from the oldest filled slot to the newest. */
function trendOf(slots: WeatherFacts['slots'], variable: WeatherVariable): number | null {
  const [newest] = slots;
  const oldest = slots.findLast(Boolean);
  if (!newest || !oldest || oldest === newest) return null;
  return (variable.read(newest) ?? NaN) - (variable.read(oldest) ?? NaN);
}

const { altimeter, ceiling, flightCategory, fog, freezing, gust, precipitation } = variables;
const { snow, temperature, thunder, visibility, wind } = variables;
const WORST_WHEN_LOW = [visibility, ceiling];
const WORST_WHEN_HIGH = [wind, gust, precipitation, thunder, snow, freezing, fog, flightCategory];
const TRENDS = [
  { variable: visibility, quantity: 'Visibility', unit: 'mi' },
  { variable: ceiling, quantity: 'The ceiling', unit: 'ft' },
  { variable: temperature, quantity: 'Temperature', unit: '°C' },
  { variable: wind, quantity: 'Wind', unit: 'kt' },
  { variable: altimeter, quantity: 'Pressure', unit: 'hPa' },
];

function observedFeatures(end: End, depthHours: number, isHindsight: boolean): Feature<WeatherFacts>[] {
  const feature = (
    name: string,
    read: (facts: WeatherFacts) => number | null,
    words: (value: number) => string,
    when = '',
  ) => {
    const describe: FeatureColumn['describe'] = (value, query) =>
      `${sentence(words(value))} at ${query[end].code}${when}`;
    return numeric(end + name, `${end}Weather`, read, describe);
  };
  const inSlot = (variable: WeatherVariable, slot: number) =>
    feature(
      `${variable.name}_${slot}h`,
      ({ slots }) => (slots[slot] ? variable.read(slots[slot]) : null),
      (value) => variable.describe(value),
      slot > 0 ? ` ${slot} h earlier` : '',
    );
  const within = ` within ${depthHours} h`;
  const worst = (variable: WeatherVariable, sign: 1 | -1) =>
    feature(
      `Worst${variable.name}`,
      ({ reports }) => worstOf(reports, variable, sign),
      (value) => variable.describe(value),
      within,
    );
  const trends = TRENDS.map(({ variable, quantity, unit }) =>
    feature(
      `Trend${variable.name}`,
      ({ slots }) => trendOf(slots, variable),
      (change) =>
        change === 0
          ? `${quantity} steady`
          : `${quantity} ${change < 0 ? 'down' : 'up'} ${rounded(Math.abs(change), 1)} ${unit}`,
      within,
    ),
  );
  const age = feature(
    'ReportAgeMinutes',
    (facts) => facts.ageMinutes,
    (minutes) => `Last report ${duration(minutes)} old`,
  );
  return [
    ...Array.from({ length: depthHours }, (_, slot) =>
      variables.HOURLY_VARIABLES.map((variable) => inSlot(variable, slot)),
    ).flat(),
    inSlot(variables.windDirection, 0),
    ...WORST_WHEN_LOW.map((variable) => worst(variable, -1)),
    ...WORST_WHEN_HIGH.map((variable) => worst(variable, 1)),
    feature(
      'SpecialReports',
      ({ reports }) => reports.filter(({ special }) => special).length,
      (count) => `Special reports of changing weather: ${count}`,
      within,
    ),
    ...trends,
    ...(isHindsight ? [] : [age]),
  ];
}

export function weatherFeatures(settings: FeatureSettings): FeatureSet[] {
  const isHindsight = settings.timing === 'hindsight';
  return ENDS.flatMap((end): FeatureSet[] => {
    const depthHours =
      end === 'origin' ? settings.weatherOriginDepthHours : settings.weatherDestinationDepthHours;
    if (depthHours === 0) return [];
    const observed: FeatureSet<WeatherFacts> = {
      gather: (context) => gatherWeather(context, end, depthHours, isHindsight),
      features: observedFeatures(end, depthHours, isHindsight),
    };
    return isHindsight
      ? [observed]
      : [{ ...observed, cacheKey: byAirportAndMinute(end) }, forecastFeatures(end)];
  });
}
