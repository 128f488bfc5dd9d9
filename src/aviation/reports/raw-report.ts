import { HOUR, type Instant } from '../instant.js';
import { type Dating, nearestTo } from './dating.js';
import { isWeatherCode } from './groups.js';
import { decodeMetar, type MetarContext } from './metar.js';
import { type Observation, ReportError } from './report.js';

const WIDEST_UTC_OFFSET = 14 * HOUR;

/**
 * Where a row has its raw report, that is read in place of the columns: publishers round differently, and
 * leave out whether a report is a correction. Undefined if it is absent or unreadable.
 */
export function fromRawReport(
  rawText: string | null,
  dating: Dating,
  context?: MetarContext,
): Observation | undefined {
  if (!rawText) return undefined;
  try {
    return decodeMetar(rawText, dating, context);
  } catch (error) {
    if (error instanceof ReportError) return undefined;
    throw error;
  }
}

/** As `fromRawReport`, for a row whose `clock` may be local: the report's own time, which is UTC, counts. */
export function fromRawReportNear(
  rawText: string | null,
  clock: Instant,
  context?: MetarContext,
): Observation | undefined {
  const observation = fromRawReport(rawText, nearestTo(clock), context);
  return observation && Math.abs(observation.observedAt - clock) <= WIDEST_UTC_OFFSET
    ? observation
    : undefined;
}

/** The METAR weather groups among `text`. NOAA writes dense fog as `FG+`. */
export function weatherCodesOf(text: string | null): string {
  return text ? (text.match(/[-+]?[A-Z]+/g) ?? []).filter(isWeatherCode).join(' ') : '';
}
