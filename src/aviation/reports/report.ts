import type { Instant } from '../instant.js';

/** In rising order of cover. `VV` is an obscured sky. */
export const SKY_COVERS = ['CLR', 'FEW', 'SCT', 'BKN', 'OVC', 'VV'] as const;
export type SkyCover = (typeof SKY_COVERS)[number];

/** What a report observes or forecasts. `null` is unknown. */
export interface Conditions {
  windKnots: number | null;
  /** Null without gusts. */
  gustKnots: number | null;
  /** Null when variable or calm. */
  windDirectionDegrees: number | null;
  visibilityMiles: number | null;
  /** Cover of the lowest layer; null when the sky is not reported. */
  skyCover: SkyCover | null;
  /** Height of the lowest layer; null under a clear sky. */
  cloudBaseFeet: number | null;
  /** Lowest broken, overcast or obscured layer; null when there is none. */
  ceilingFeet: number | null;
  /** Present weather as METAR groups, such as `+TSRA BR`; empty for none. */
  weatherCodes: string | null;
}

/** A METAR or SPECI, or a row of an archive. It is identified by station and time. */
export interface Observation extends Conditions {
  /** The ICAO code, or `WBAN03017` while no table gives a code for it. */
  station: string;
  observedAt: Instant;
  temperatureC: number | null;
  dewPointC: number | null;
  humidityPercent: number | null;
  altimeterHpa: number | null;
  /** Since the last routine report. */
  precipitationMm: number | null;
  /** A special report (SPECI), issued because conditions changed. */
  special: boolean;
  corrected: boolean;
  rawText: string | null;
}

export interface ForecastPeriod extends Conditions {
  /**
   * Prevailing periods are complete and follow each other without overlap (FM and BECMG groups are
   * resolved). Temporary ones (TEMPO, PROB, the transition of a BECMG) hold only what they change.
   */
  kind: 'prevailing' | 'temporary';
  from: Instant;
  to: Instant;
  /** From a PROB group; otherwise null. */
  probabilityPercent: number | null;
}

/** A TAF. It is identified by station and issue time. */
export interface Forecast {
  station: string;
  issuedAt: Instant;
  validFrom: Instant;
  validTo: Instant;
  periods: ForecastPeriod[];
  corrected: boolean;
  rawText: string | null;
}

/** When a report became known. */
export function timeOf(report: Observation | Forecast): Instant {
  return 'observedAt' in report ? report.observedAt : report.issuedAt;
}

/** A report that cannot be read. The message says why, for the person who sent it. */
export class ReportError extends Error {
  constructor(message: string) {
    // A stack trace would cost more than reading the report.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}
