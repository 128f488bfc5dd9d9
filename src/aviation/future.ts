import {
  DELAY_CAUSES,
  type DelayCause,
  departedAt,
  type Flight,
  type FlightRecord,
  landedAt,
} from './flight.js';
import { DAY, formatInstant, HOUR, type Instant, MINUTE } from './instant.js';
import { type Forecast, type Observation, ReportError, timeOf } from './reports/report.js';
import { FIRST_YEAR } from './time/date-time.js';

// Schedules and cancellations may be about the future. What is observed may not.

/** How far a sender's clock may run ahead of ours. */
export const CLOCK_ALLOWANCE = 15 * MINUTE;
/** Some stations stamp a report with its nominal time and send it well before. */
export const REPORT_ALLOWANCE = HOUR;
/** Airlines publish schedules about a year ahead. */
export const MAX_DAYS_AHEAD = 730;

const FIRST_INSTANT = Date.UTC(FIRST_YEAR, 0);

export interface FutureOutcome {
  field: 'departureDelayMinutes' | 'arrivalDelayMinutes' | 'diverted' | DelayCause;
  /** Continues a sentence that starts with the field, or with "The row". */
  complaint: string;
}

/** The first thing said of the flight that cannot have happened by `now`. Causes of 0 say nothing. */
export function futureOutcome(flight: FlightRecord, now: Instant): FutureOutcome | undefined {
  const limit = now + CLOCK_ALLOWANCE;
  const departure = flight.departureDelayMinutes === null ? undefined : departedAt(flight);
  if (departure !== undefined && departure > limit)
    return { field: 'departureDelayMinutes', complaint: movedAt('a departure', departure) };
  const arrival = earliestArrival(flight);
  if (arrival !== undefined && arrival > limit)
    return { field: 'arrivalDelayMinutes', complaint: movedAt('an arrival', arrival) };
  if (departure !== undefined || flight.scheduledDeparture <= limit) return undefined;
  const field = flight.diverted ? 'diverted' : DELAY_CAUSES.find((cause) => flight[cause]);
  if (!field) return undefined;
  const what = flight.diverted ? 'a diversion' : 'a cause of delay';
  const due = formatInstant(flight.scheduledDeparture);
  return { field, complaint: `reports ${what} of a flight that departs in the future, at ${due}` };
}

const movedAt = (what: string, time: Instant) =>
  `reports ${what} in the future, at ${formatInstant(time)}. Leave it out until it has happened`;

/** An estimated duration may be too long, so it is not held against a reported delay. */
function earliestArrival(flight: FlightRecord): Instant | undefined {
  if (flight.actualArrival != null) return flight.actualArrival;
  if (flight.arrivalDelayMinutes === null) return undefined;
  return flight.arrivalEstimated
    ? flight.scheduledDeparture + flight.arrivalDelayMinutes * MINUTE
    : landedAt(flight);
}

/** Whether a stored flight has an arrival that can be believed at `now`. `landedBy` says the same in SQL. */
export function hasLanded(flight: Flight, now: Instant): boolean {
  return flight.scheduledDeparture <= now && landedAt(flight) <= now + CLOCK_ALLOWANCE;
}

export function isTooFarAhead({ scheduledDeparture }: Flight, now: Instant): boolean {
  return scheduledDeparture > now + MAX_DAYS_AHEAD * DAY;
}

/** Throws a `ReportError` for an observation or an issue time in the future, or before any that can be stored. */
export function requirePast<Report extends Observation | Forecast>(
  report: Report,
  now: Instant,
  advice = '',
): Report {
  const time = timeOf(report);
  if (time >= FIRST_INSTANT && time <= now + REPORT_ALLOWANCE) return report;
  const when = time > now ? 'in the future' : `before ${FIRST_YEAR}`;
  throw new ReportError(`Its time, read as ${formatInstant(time)}, is ${when}${advice && `. ${advice}`}`);
}
