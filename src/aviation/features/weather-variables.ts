import { type Conditions, type Observation, SKY_COVERS } from '../reports/report.js';
import { rounded } from './wording.js';

/** A report, or a forecast period, which lacks the measured values. */
export type Weather = Conditions & Partial<Observation>;

export interface WeatherVariable {
  name: string;
  /** NaN or null when unknown. */
  read(weather: Weather): number | null;
  describe(value: number): string;
}

// Sources differ in how they say "unlimited", so all are cut to the same limits.
const NO_CLOUD_FEET = 25_000;
const CLEAR_VISIBILITY_MILES = 10;

const COVER_NAMES = [
  'clear sky',
  'a few clouds',
  'scattered clouds',
  'broken clouds',
  'overcast',
  'sky obscured',
];
const CATEGORY_NAMES = ['visual', 'marginal visual', 'instrument', 'low instrument'];

function heightFeet(feet: number | null, { skyCover }: Weather): number | null {
  return feet === null && skyCover === null ? null : Math.min(feet ?? NO_CLOUD_FEET, NO_CLOUD_FEET);
}

/** 0 is VFR, then MVFR, IFR and LIFR. */
function categoryOf({ visibilityMiles, ceilingFeet, skyCover }: Weather): number | null {
  if (visibilityMiles === null && ceilingFeet === null && skyCover === null) return null;
  const miles = visibilityMiles ?? Infinity;
  const feet = ceilingFeet ?? Infinity;
  if (miles < 1 || feet < 500) return 3;
  if (miles < 3 || feet < 1000) return 2;
  return miles <= 5 || feet <= 3000 ? 1 : 0;
}

function phenomenon(name: string, pattern: RegExp, words: string): WeatherVariable {
  return {
    name,
    read: ({ weatherCodes }) =>
      weatherCodes === null ? null : Number(weatherCodes !== '' && pattern.test(weatherCodes)),
    describe: (present) => (present ? words : `no ${words}`),
  };
}

function variable(
  name: string,
  read: WeatherVariable['read'],
  describe: WeatherVariable['describe'],
): WeatherVariable {
  return { name, read, describe };
}

export const skyCover = variable(
  'SkyCover',
  (weather) => weather.skyCover && SKY_COVERS.indexOf(weather.skyCover),
  (cover) => COVER_NAMES[cover]!,
);
const cloudBase = variable(
  'CloudBaseFeet',
  (weather) => heightFeet(weather.cloudBaseFeet, weather),
  (feet) => (feet < NO_CLOUD_FEET ? `lowest cloud ${feet} ft` : 'no low cloud'),
);
export const ceiling = variable(
  'CeilingFeet',
  (weather) => heightFeet(weather.ceilingFeet, weather),
  (feet) => (feet < NO_CLOUD_FEET ? `ceiling ${feet} ft` : 'no ceiling'),
);
export const visibility = variable(
  'VisibilityMiles',
  ({ visibilityMiles }) => Math.min(visibilityMiles ?? NaN, CLEAR_VISIBILITY_MILES),
  (miles) => `visibility ${rounded(miles, 2)} mi`,
);
export const temperature = variable(
  'TemperatureC',
  (weather) => weather.temperatureC ?? null,
  (degrees) => `temperature ${rounded(degrees)} °C`,
);
export const humidity = variable(
  'HumidityPercent',
  (weather) => weather.humidityPercent ?? null,
  (share) => `humidity ${rounded(share)}%`,
);
export const wind = variable(
  'WindKnots',
  (weather) => weather.windKnots,
  (knots) => `wind ${rounded(knots)} kt`,
);
export const gust = variable(
  'GustKnots',
  ({ gustKnots, windKnots }) => gustKnots ?? (windKnots === null ? null : 0),
  (knots) => (knots ? `gusts of ${rounded(knots)} kt` : 'no gusts'),
);
export const altimeter = variable(
  'AltimeterHpa',
  (weather) => weather.altimeterHpa ?? null,
  (hpa) => `pressure ${rounded(hpa)} hPa`,
);
// A dry hour is 0 in some sources and left out in others.
export const precipitation = variable(
  'PrecipitationMm',
  (weather) => weather.precipitationMm ?? 0,
  (mm) => (mm ? `${rounded(mm, 1)} mm of precipitation` : 'no precipitation'),
);
export const thunder = phenomenon('Thunder', /TS/, 'thunderstorm');
export const snow = phenomenon('Snow', /SN|SG|PL/, 'snow');
export const freezing = phenomenon('Freezing', /FZ/, 'freezing precipitation or fog');
export const fog = phenomenon('Fog', /FG/, 'fog');
export const special = variable(
  'SpecialReport',
  (weather) => Number(weather.special ?? false),
  (issued) => (issued ? 'a special report of changing weather' : 'no special report'),
);
export const flightCategory = variable(
  'FlightCategory',
  categoryOf,
  (category) => `${CATEGORY_NAMES[category]} flight conditions`,
);
export const windDirection = variable(
  'WindDirectionDegrees',
  (weather) => (weather.windKnots ? weather.windDirectionDegrees : null),
  (degrees) => `wind from ${degrees}°`,
);

export const HOURLY_VARIABLES = [
  skyCover,
  cloudBase,
  ceiling,
  visibility,
  temperature,
  humidity,
  wind,
  gust,
  altimeter,
  precipitation,
  thunder,
  snow,
  freezing,
  fog,
  special,
  flightCategory,
];
