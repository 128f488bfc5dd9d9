import { DAY, HOUR, type Instant, MINUTE } from '../instant.js';
import { ReportError } from './report.js';

/** Raw reports name a day and a time, `DDHHMM` or `DDHH`. A `Dating` supplies the month and year. */
export type Dating = (dayAndTime: string) => Instant;

/** The month that puts the report closest to `reference`, before or after. */
export function nearestTo(reference: Instant): Dating {
  return (dayAndTime) =>
    candidates(dayAndTime, reference).reduce((best, candidate) =>
      Math.abs(candidate - reference) < Math.abs(best - reference) ? candidate : best,
    );
}

/** The latest month that puts the report before `limit`. */
export function latestBefore(limit: Instant): Dating {
  return (dayAndTime) => Math.max(...candidates(dayAndTime, limit).filter((instant) => instant < limit));
}

/** The time of day of `HHMM` or `HH`, in milliseconds. Hour 24 ends a day. */
export function timeOfDay(digits: string): number {
  const minutes = Number(digits.slice(2, 4));
  const time = Number(digits.slice(0, 2)) * HOUR + minutes * MINUTE;
  if (minutes < 60 && time <= DAY) return time;
  throw new ReportError(`${digits} is not a time of day`);
}

/** The instants with this day and time, from two months before `reference` to one after. Some month has the day. */
function candidates(dayAndTime: string, reference: Instant): Instant[] {
  const day = Number(dayAndTime.slice(0, 2));
  if (!(day >= 1 && day <= 31)) throw new ReportError(`${dayAndTime} does not start with a day of the month`);
  const time = timeOfDay(dayAndTime.slice(2));
  const date = new Date(reference);
  const instants: Instant[] = [];
  for (let month = date.getUTCMonth() - 2; month <= date.getUTCMonth() + 1; month++) {
    const midnight = Date.UTC(date.getUTCFullYear(), month, day);
    if (midnight < Date.UTC(date.getUTCFullYear(), month + 1, 1)) instants.push(midnight + time);
  }
  return instants;
}
