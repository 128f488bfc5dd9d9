import type { FeatureContext } from '../context.js';
import type { Factor, Feature, FeatureSet } from '../feature.js';
import type { FeatureQuery } from '../query.js';
import { percent } from '../wording.js';
import { ofService } from './schedule.js';

/** A target-encoded feature. Only its key is made here; the model learns each key's delay rate, out of fold. */
function rate(
  name: string,
  factor: Factor,
  key: (facts: FeatureContext) => string | null,
  flights: (query: FeatureQuery) => string,
): Feature<FeatureContext> {
  const describe = (share: number, query: FeatureQuery) =>
    `Past delay rate of ${flights(query)}: ${percent(share)}`;
  return { name, kind: 'rate', factor, read: key, describe };
}

const partOfDay = (hour: number) => Math.floor(hour / 3);

const features = [
  rate(
    'originMonthRate',
    'route',
    ({ query, day }) => `${query.origin.code} ${day.month}`,
    ({ origin }) => `departures from ${origin.code} in this month`,
  ),
  rate(
    'destinationMonthRate',
    'route',
    ({ query, day }) => `${query.destination.code} ${day.month}`,
    ({ destination }) => `arrivals at ${destination.code} in this month`,
  ),
  rate(
    'routeRate',
    'route',
    ({ query }) => `${query.origin.code} ${query.destination.code}`,
    ({ origin, destination }) => `${origin.code} to ${destination.code}`,
  ),
  rate(
    'carrierHourRate',
    'carrier',
    ({ query, departureHour }) => query.carrier && `${query.carrier} ${Math.floor(departureHour)}`,
    ({ carrier }) => `${carrier} at this hour`,
  ),
  rate(
    'carrierOriginRate',
    'carrier',
    ({ query }) => query.carrier && `${query.carrier} ${query.origin.code}`,
    ({ carrier, origin }) => `${carrier} from ${origin.code}`,
  ),
  rate(
    'carrierDestinationRate',
    'carrier',
    ({ query }) => query.carrier && `${query.carrier} ${query.destination.code}`,
    ({ carrier, destination }) => `${carrier} to ${destination.code}`,
  ),
  rate(
    'originHourRate',
    'timeOfDay',
    ({ query, departureHour }) => `${query.origin.code} ${partOfDay(departureHour)}`,
    ({ origin }) => `departures from ${origin.code} at this time of day`,
  ),
  rate(
    'destinationHourRate',
    'timeOfDay',
    ({ query, arrivalHour }) => `${query.destination.code} ${partOfDay(arrivalHour)}`,
    ({ destination }) => `arrivals at ${destination.code} at this time of day`,
  ),
  rate(
    'carrierRouteRate',
    'route',
    ({ query }) => query.carrier && `${query.carrier} ${query.origin.code} ${query.destination.code}`,
    ({ carrier, origin, destination }) => `${carrier} from ${origin.code} to ${destination.code}`,
  ),
  rate(
    'carrierOriginHourRate',
    'timeOfDay',
    ({ query, departureHour }) =>
      query.carrier && `${query.carrier} ${query.origin.code} ${Math.floor(departureHour / 2)}`,
    ({ carrier, origin }) => `${carrier} from ${origin.code} at this time of day`,
  ),
  rate(
    'serviceRate',
    'route',
    ({ query, departureHour }) =>
      query.carrier &&
      `${query.carrier} ${query.origin.code} ${query.destination.code} ${partOfDay(departureHour)}`,
    ({ carrier, origin, destination }) =>
      `${carrier} from ${origin.code} to ${destination.code} at this time of day`,
  ),
];

export function historyFeatures(): FeatureSet[] {
  return [ofService(features)];
}
