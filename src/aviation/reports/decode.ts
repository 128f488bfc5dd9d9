import type { Instant } from '../instant.js';
import { type RawReport, ReportSplitter } from './bulletin.js';
import { type Dating, nearestTo } from './dating.js';
import { headingOf } from './heading.js';
import { decodeMetar } from './metar.js';
import { type Forecast, type Observation, ReportError } from './report.js';
import { decodeTaf, isValidityGroup } from './taf.js';

export interface UnreadReport {
  /** The line on which the report starts, counted from 1. */
  line: number;
  text: string;
  message: string;
}

export interface DecodedReports {
  observations: Observation[];
  forecasts: Forecast[];
  errors: UnreadReport[];
}

/**
 * Reads any mix of METAR, SPECI and TAF text, with or without bulletin headings. Reports name no month:
 * each is put in the one that brings it nearest to `reference`, unless a `Dating` says otherwise.
 */
export function decodeReports(text: string, reference: Instant | Dating): DecodedReports {
  const dating = typeof reference === 'number' ? nearestTo(reference) : reference;
  const decoded: DecodedReports = { observations: [], forecasts: [], errors: [] };
  for (const raw of splitReports(text)) {
    try {
      const report = decodeReport(raw, dating);
      if ('observedAt' in report) decoded.observations.push(report);
      else decoded.forecasts.push(report);
    } catch (error) {
      if (!(error instanceof ReportError)) throw error;
      decoded.errors.push({ line: raw.line, text: raw.text, message: error.message });
    }
  }
  return decoded;
}

export function splitReports(text: string): RawReport[] {
  const splitter = new ReportSplitter();
  return [...text.split(/\r{0,2}\n|\r/).flatMap((line) => splitter.push(line)), ...splitter.finish()];
}

/** Throws a `ReportError`. A date in the text outranks `fallback`. */
export function decodeReport(raw: RawReport, fallback: Dating): Observation | Forecast {
  const outer = raw.datedNear === undefined ? fallback : nearestTo(raw.datedNear);
  const sentAt = raw.sentDayAndTime === undefined ? undefined : outer(raw.sentDayAndTime);
  const dating = sentAt === undefined ? outer : nearestTo(sentAt);
  const { announcedAs = '' } = raw;
  const { type, body } = headingOf(raw.text);
  const corrected = raw.inCorrection || announcedAs.includes('COR');
  const isForecast = type ? type === 'TAF' : announcedAs.startsWith('TAF') || isValidityGroup(body[0]);
  if (!isForecast) {
    return decodeMetar(raw.text, dating, { special: !type && announcedAs.startsWith('SPECI'), corrected });
  }
  return decodeTaf(raw.text, dating, { sentAt, corrected });
}
