import type { Instant } from '../../aviation/instant.js';
import { headingOf } from '../../aviation/reports/heading.js';
import {
  type CloudLayer,
  requireWeather,
  skyCoverOf,
  skyOf,
  standardObservation,
} from '../../aviation/reports/measures.js';
import { fromRawReport, weatherCodesOf } from '../../aviation/reports/raw-report.js';
import { type Forecast, type Observation, ReportError } from '../../aviation/reports/report.js';
import { decodeTaf } from '../../aviation/reports/taf.js';
import { mmFromInches } from '../../aviation/reports/units.js';
import { LAST_YEAR, parseDateTime } from '../../aviation/time/date-time.js';

/** One item of a reply of aviationweather.gov's `/api/data/metar` or `/api/data/taf`. */
type Entry = Partial<Record<string, unknown>>;

/** Throws a `ReportError`, as does `forecastOfEntry`. */
export function observationOfEntry(item: unknown): Observation {
  const entry = entryOf(item);
  const station = stationOf(entry);
  // `reportTime` is rounded to the hour.
  const observedAt = instantOf(entry, 'obsTime');
  const special = entry.metarType === 'SPECI';
  const reported = fromRawReport(textOf(entry.rawOb), () => observedAt, { special });
  if (reported) return { ...reported, station };

  const inches = numberOf(entry, 'precip');
  const decoded: Observation = {
    station,
    observedAt,
    windKnots: numberOf(entry, 'wspd'),
    gustKnots: numberOf(entry, 'wgst'),
    windDirectionDegrees: numberOf(entry, 'wdir'),
    visibilityMiles: numberOf(entry, 'visib'),
    ...skyOf(layersOf(entry)),
    weatherCodes: weatherCodesOf(textOf(entry.wxString)),
    temperatureC: numberOf(entry, 'temp'),
    dewPointC: numberOf(entry, 'dewp'),
    humidityPercent: null,
    altimeterHpa: numberOf(entry, 'altim'),
    precipitationMm: inches === null ? null : mmFromInches(inches),
    special,
    corrected: false,
    rawText: null,
  };
  return requireWeather(standardObservation(decoded));
}

export function forecastOfEntry(item: unknown): Forecast {
  const entry = entryOf(item);
  const rawText = textOf(entry.rawTAF);
  if (rawText === null) throw new ReportError('The entry has neither obsTime nor rawTAF');
  const issuedAt = instantOf(entry, 'issueTime');
  return { ...decodeTaf(rawText, () => issuedAt, { sentAt: issuedAt }), station: stationOf(entry) };
}

export function isEntry(item: unknown): item is Entry {
  return typeof item === 'object' && item !== null;
}

function entryOf(item: unknown): Entry {
  if (isEntry(item)) return item;
  throw new ReportError('The entry is not a JSON object');
}

function textOf(value: unknown): string | null {
  return typeof value === 'string' ? value : null;
}

function stationOf({ icaoId }: Entry): string {
  return headingOf(textOf(icaoId) ?? '').station;
}

/** Seconds since 1970, or a date and time in UTC. */
function instantOf(entry: Entry, field: string): Instant {
  const value = entry[field];
  if (typeof value === 'number' && value > 0 && value * 1000 < Date.UTC(LAST_YEAR, 0)) return value * 1000;
  const parsed = parseDateTime(textOf(value) ?? '', 'UTC');
  if ('instant' in parsed) return parsed.instant;
  throw new ReportError(`${field} is not a time`);
}

/** `visib` may be `"10+"`, and `wdir` may be `"VRB"`. */
function numberOf(entry: Entry, field: string): number | null {
  const value = entry[field] ?? '';
  if (typeof value === 'number') return value;
  if (value === '' || value === 'VRB') return null;
  if (typeof value === 'string' && /^-?\d+(?:\.\d+)?\+?$/.test(value)) return parseFloat(value);
  throw new ReportError(`${field} is not a number`);
}

/** A clear sky has an empty list of clouds, and says so in `cover`. */
function layersOf(entry: Entry): CloudLayer[] {
  const clouds = Array.isArray(entry.clouds) ? entry.clouds.filter(isEntry) : [];
  return (clouds.length > 0 ? clouds : [entry]).flatMap((layer) => {
    const cover = skyCoverOf(textOf(layer.cover) ?? '');
    return cover ? { cover, heightFeet: numberOf(layer, 'base') } : [];
  });
}
