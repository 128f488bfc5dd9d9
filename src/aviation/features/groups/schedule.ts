import { durationMinutesByDistance, milesBetween } from '../../airports/distance.js';
import { DAY_MINUTES } from '../../instant.js';
import { MAX_LEAD_MINUTES } from '../availability.js';
import type { FeatureContext } from '../context.js';
import {
  type CacheKeyOf,
  type Factor,
  type Feature,
  type FeatureColumn,
  type FeatureSet,
  type FeatureSettings,
  numeric,
} from '../feature.js';
import { ENDS, leadMinutesOf } from '../query.js';
import { clock, duration, percent, rounded } from '../wording.js';

const MAX_CACHED_DURATION = 2 ** 12;

/** A service is a carrier's flight on one route at the same clock times, on any day of one month. */
const byService: CacheKeyOf = (context) => {
  const { airportSerials, day, departureMinute, arrivalMinute, durationMinutes } = context;
  const carrier = context.profile.carrierIndex(context.query.carrier);
  const isOnMinutes = Number.isInteger(departureMinute) && Number.isInteger(arrivalMinute);
  if (
    carrier === undefined ||
    !isOnMinutes ||
    !(durationMinutes >= 0 && durationMinutes < MAX_CACHED_DURATION)
  )
    return undefined;
  // A key has only four integers, so these two each combine several fields, like the digits of a number.
  const carrierAndDuration = carrier * MAX_CACHED_DURATION + durationMinutes;
  const monthAndTimes = (day.month * DAY_MINUTES + departureMinute) * DAY_MINUTES + arrivalMinute;
  return [airportSerials.origin, airportSerials.destination, carrierAndDuration, monthAndTimes];
};

/** Features that are computed anew for every row. */
const ofFlight = (features: Feature<FeatureContext>[]): FeatureSet<FeatureContext> => ({
  gather: (context) => context,
  features,
});

/** Features that are cached by service, and so may not depend on the date or on `asOf`. */
export function ofService(features: Feature<FeatureContext>[]): FeatureSet<FeatureContext> {
  return { ...ofFlight(features), cacheKey: byService };
}

const milesOf = ({ query }: FeatureContext) =>
  Math.round(milesBetween(query.origin, query.destination) ?? NaN);

const WEEKDAYS = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

function category(
  name: string,
  factor: Factor,
  read: (facts: FeatureContext) => string | null,
  describe: FeatureColumn['describe'],
): Feature<FeatureContext> {
  return { name, kind: 'category', factor, read, describe };
}

const number = numeric<FeatureContext>;

/** Target-encoded, so that a month missing from training counts as average, not as the nearest month. */
const season: Feature<FeatureContext> = {
  name: 'month',
  kind: 'rate',
  factor: 'calendar',
  read: ({ day }) => String(day.month),
  describe: (share) => `Past delay rate in this month: ${percent(share)}`,
};

const identity = [
  category(
    'carrier',
    'carrier',
    ({ query }) => query.carrier,
    (_, { carrier }) => `Flown by ${carrier}`,
  ),
  category(
    'origin',
    'route',
    ({ query }) => query.origin.code,
    (_, { origin }) => `Departs from ${origin.code}`,
  ),
  category(
    'destination',
    'route',
    ({ query }) => query.destination.code,
    (_, { destination }) => `Flies to ${destination.code}`,
  ),
  number(
    'departureHour',
    'timeOfDay',
    (facts) => facts.departureHour,
    (hour) => `Departs at ${clock(hour)} local time`,
  ),
  number(
    'arrivalHour',
    'timeOfDay',
    (facts) => facts.arrivalHour,
    (hour) => `Arrives at ${clock(hour)} local time`,
  ),
];

const weekday = number(
  'weekday',
  'calendar',
  ({ day }) => day.weekday,
  (weekday) => `Departs on a ${WEEKDAYS[weekday - 1]}`,
);
const holiday = number('daysFromHoliday', 'calendar', ({ day }) => day.daysFromHoliday, describeHoliday);

const route = [
  number(
    'durationMinutes',
    'route',
    (facts) => facts.durationMinutes,
    (minutes) => `Scheduled to take ${duration(minutes)}`,
  ),
  number('distanceMiles', 'route', milesOf, (miles) => `A flight of ${miles} mi`),
  number(
    'paddingMinutes',
    'route',
    ({ query, profile, durationMinutes }) =>
      durationMinutes - (profile.usualDurationMinutes(query.origin, query.destination) ?? NaN),
    (minutes) =>
      `The schedule allows ${duration(minutes)} ${minutes < 0 ? 'less' : 'more'} than usual on this route`,
  ),
  number(
    'minutesOverDistance',
    'route',
    (context) => context.durationMinutes - durationMinutesByDistance(milesOf(context)),
    (minutes) =>
      `The schedule allows ${duration(minutes)} ${minutes < 0 ? 'less' : 'more'} than usual for the distance`,
  ),
  number(
    'westwardDegrees',
    'route',
    ({ query: { origin, destination } }) => (origin.longitude ?? NaN) - (destination.longitude ?? NaN),
    (degrees) => `Flies ${rounded(Math.abs(degrees))}° ${degrees < 0 ? 'east' : 'west'}`,
  ),
  // Neighbouring airports share their weather and their airspace.
  ...ENDS.flatMap((end) => {
    const describe: FeatureColumn['describe'] = (_, query) => `The region of ${query[end].code}`;
    return [
      number(`${end}Latitude`, 'route', ({ query }) => query[end].latitude, describe),
      number(`${end}Longitude`, 'route', ({ query }) => query[end].longitude, describe),
    ];
  }),
  number(
    'originTraffic',
    'timeOfDay',
    ({ query, profile, departureHour }) => profile.usualTraffic(query.origin, departureHour),
    (flights, { origin }) => `${origin.code} usually handles ${rounded(flights, 1)} flights in that hour`,
  ),
  number(
    'destinationTraffic',
    'timeOfDay',
    ({ query, profile, arrivalHour }) => profile.usualTraffic(query.destination, arrivalHour),
    (flights, { destination }) =>
      `${destination.code} usually handles ${rounded(flights, 1)} flights in that hour`,
  ),
];

const lead = number(
  'leadMinutes',
  'leadTime',
  ({ query }) => Math.min(Math.floor(leadMinutesOf(query)), MAX_LEAD_MINUTES),
  (_, query) => `Asked ${duration(leadMinutesOf(query))} before departure`,
);

function describeHoliday(days: number): string {
  if (days === 0) return 'Departs on a US holiday';
  return `Departs ${Math.abs(days)} day${Math.abs(days) > 1 ? 's' : ''} ${days < 0 ? 'before' : 'after'} a US holiday`;
}

export function scheduleFeatures({ timing }: FeatureSettings): FeatureSet[] {
  return [
    ofService(identity),
    ofFlight([weekday]),
    ofService([season]),
    ofFlight([holiday]),
    ofService(route),
    ofFlight(timing === 'live' ? [lead] : []),
  ];
}
