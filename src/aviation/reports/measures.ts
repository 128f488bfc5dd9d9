import { type Conditions, type Observation, ReportError, SKY_COVERS, type SkyCover } from './report.js';
import { relativeHumidityPercent, TRACE_MM } from './units.js';

/**
 * Checks that a value is plausible, and rounds it to the step in which stations report it. That undoes a publisher's
 * own conversion (8 kt, published as 9 mph, is 8 kt again), so all sources give the same values.
 */
type Standardiser = (value: number | null) => number | null;

function standardiser(name: string, unit: string, [min, max]: [number, number], step: number): Standardiser {
  const stepsPerUnit = 1 / step;
  return (value) => {
    if (value === null) return null;
    // Adding 0 turns -0 into 0.
    const rounded = (step < 1 ? Math.round(value * stepsPerUnit) / stepsPerUnit : nearest(value, step)) + 0;
    if (rounded >= min && rounded <= max) return rounded;
    throw new ReportError(`${name} of ${rounded} ${unit} is outside the plausible ${min} to ${max}`);
  };
}

const nearest = (value: number, step: number): number => Math.round(value / step) * step;

const temperature = standardiser('A temperature', '°C', [-90, 60], 0.1);
const dewPoint = standardiser('A dew point', '°C', [-99, 40], 0.1);
const humidity = standardiser('A humidity', '%', [0, 100], 1);
const wind = standardiser('A wind', 'kt', [0, 200], 1);
const gust = standardiser('A gust', 'kt', [0, 250], 1);
const direction = standardiser('A wind direction', 'degrees', [0, 360], 1);
const visibility = standardiser('A visibility', 'mi', [0, 200], 0.01);
const cloudHeight = standardiser('A cloud height', 'ft', [0, 60_000], 100);
const altimeter = standardiser('An altimeter setting', 'hPa', [850, 1090], 0.1);
const precipitation = standardiser('A precipitation', 'mm', [0, 400], 0.1);

/** Short distances are reported in sixteenths of a mile, which tables print as 0.06, 0.12 or 0.13. */
function visibilityAsReported(miles: number | null): number | null {
  const rounded = visibility(miles);
  if (rounded === null || rounded >= 2) return rounded;
  const fraction = nearest(rounded, 1 / 16);
  return Math.abs(fraction - rounded) < 0.0051 ? fraction : rounded;
}

export function standardConditions(conditions: Conditions): Conditions {
  const windKnots = wind(conditions.windKnots);
  return {
    windKnots,
    gustKnots: gust(conditions.gustKnots) || null,
    // North is 360: sources write 0 for a calm or variable wind.
    windDirectionDegrees: windKnots === 0 ? null : direction(conditions.windDirectionDegrees) || null,
    visibilityMiles: visibilityAsReported(conditions.visibilityMiles),
    skyCover: conditions.skyCover,
    cloudBaseFeet: cloudHeight(conditions.cloudBaseFeet),
    ceilingFeet: cloudHeight(conditions.ceilingFeet),
    weatherCodes: conditions.weatherCodes,
  };
}

/** Rounds an observation whose values are in the stored units, and refuses an implausible one. */
export function standardObservation(source: Observation): Observation {
  const conditions = standardConditions(source);
  const temperatureC = temperature(source.temperatureC);
  const dewPointC = dewPoint(source.dewPointC);
  const isTrace =
    source.precipitationMm !== null && source.precipitationMm > 0 && source.precipitationMm < 0.2;
  return {
    station: source.station,
    observedAt: source.observedAt,
    windKnots: conditions.windKnots,
    gustKnots: conditions.gustKnots,
    windDirectionDegrees: conditions.windDirectionDegrees,
    visibilityMiles: conditions.visibilityMiles,
    skyCover: conditions.skyCover,
    cloudBaseFeet: conditions.cloudBaseFeet,
    ceilingFeet: conditions.ceilingFeet,
    weatherCodes: conditions.weatherCodes,
    temperatureC,
    dewPointC,
    // Publishers differ in their formula, and a METAR has no humidity of its own.
    humidityPercent: humidity(
      temperatureC === null || dewPointC === null
        ? source.humidityPercent
        : relativeHumidityPercent(temperatureC, dewPointC),
    ),
    altimeterHpa: altimeter(source.altimeterHpa),
    precipitationMm: isTrace ? TRACE_MM : precipitation(source.precipitationMm),
    special: source.special,
    corrected: source.corrected,
    rawText: source.rawText,
  };
}

/** False for a report with nothing but a station and a time, as some rows of archives are. */
export function holdsWeather(report: Observation): boolean {
  const { windKnots, visibilityMiles, skyCover, temperatureC, altimeterHpa, weatherCodes } = report;
  const measured = windKnots ?? visibilityMiles ?? skyCover ?? temperatureC ?? altimeterHpa;
  return measured !== null || Boolean(weatherCodes || report.precipitationMm);
}

export function requireWeather(report: Observation): Observation {
  if (holdsWeather(report)) return report;
  throw new ReportError(`The report of ${report.station} holds no weather`);
}

export interface CloudLayer {
  cover: SkyCover;
  heightFeet: number | null;
}

export type Sky = Pick<Conditions, 'skyCover' | 'cloudBaseFeet' | 'ceilingFeet'>;

const COVER_BY_CODE = new Map<string, SkyCover>([
  ...SKY_COVERS.map((cover) => [cover, cover] as const),
  ...['SKC', 'NSC', 'NCD', 'CAVOK'].map((code) => [code, 'CLR'] as const),
  ['OVX', 'VV'],
]);

export function skyCoverOf(code: string): SkyCover | undefined {
  return COVER_BY_CODE.get(code);
}

/** `layers` are in the order reported, from the ground up. */
export function skyOf(layers: readonly CloudLayer[]): Sky {
  const clouds = layers.filter(({ cover }) => cover !== 'CLR');
  // An automatic station may sense a thundercloud without its height.
  const placed = clouds.filter(({ heightFeet }) => heightFeet !== null);
  const ceiling = placed.find(({ cover }) => cover === 'BKN' || cover === 'OVC' || cover === 'VV');
  return {
    skyCover: (placed[0] ?? clouds[0] ?? layers[0])?.cover ?? null,
    cloudBaseFeet: placed[0]?.heightFeet ?? null,
    ceilingFeet: ceiling?.heightFeet ?? null,
  };
}
