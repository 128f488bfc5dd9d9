import { DAY, HOUR, type Instant, MINUTE } from '../instant.js';
import { localToInstant, type WallTime } from './zones.js';

export const FIRST_YEAR = 1970;
export const LAST_YEAR = 2099;

/** `problem` continues a sentence that starts with the field's name. */
export type ParsedDateTime =
  | { instant: Instant; /** The clocks showed this time twice; it is the first. */ ambiguous: boolean }
  | { problem: string };

const ISO_DATE_TIME =
  /^(\d{4})-(\d\d)-(\d\d)[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)?(Z|[+-]\d\d(?::?\d\d)?)?$/i;

/** The start of a day, or undefined if the calendar has no such day. `month` counts from 1. */
export function calendarDay(year: number, month: number, day: number): WallTime | undefined {
  if (!(month >= 1 && month <= 12 && day >= 1)) return undefined;
  const start = Date.UTC(year, month - 1, 1) + (day - 1) * DAY;
  return day <= 28 || start < Date.UTC(year, month, 1) ? start : undefined;
}

/** Reads `Z`, `+05`, `+0530` or `+05:30`; undefined if no zone has such an offset. */
export function parseOffsetMinutes(text: string): number | undefined {
  if (text === 'Z' || text === 'z') return 0;
  const minutes = text.length > 3 ? Number(text.slice(-2)) : 0;
  const size = Number(text.slice(1, 3)) * 60 + minutes;
  if (!(minutes < 60 && size <= 14 * 60)) return undefined;
  return text.startsWith('-') ? 0 - size : size;
}

/** Reads an ISO 8601 date and time. With no offset it is local in `zone`. */
export function parseDateTime(text: string, zone: string): ParsedDateTime {
  const match = ISO_DATE_TIME.exec(text);
  if (!match) {
    return { problem: 'must be an ISO 8601 date and time, such as 2025-12-05T17:30 or 2025-12-05T22:30:00Z' };
  }
  const [, year, month, day, hour, minute, second = 0, fraction = '', offset] = match;
  if (Number(year) < FIRST_YEAR || Number(year) > LAST_YEAR) {
    return { problem: `must be in the years ${FIRST_YEAR} to ${LAST_YEAR}` };
  }
  const midnight = calendarDay(Number(year), Number(month), Number(day));
  if (midnight === undefined) return { problem: `is impossible: there is no day ${text.slice(0, 10)}` };
  if (Number(hour) > 23 || Number(minute) > 59 || Number(second) > 59) {
    return { problem: `is impossible: there is no time of day ${text.slice(11)}` };
  }
  const milliseconds = Number(second) * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
  const wall = midnight + Number(hour) * HOUR + Number(minute) * MINUTE + milliseconds;
  if (offset !== undefined) {
    const offsetMinutes = parseOffsetMinutes(offset);
    if (offsetMinutes === undefined) return { problem: `is impossible: no zone has the offset ${offset}` };
    return { instant: wall - offsetMinutes * MINUTE, ambiguous: false };
  }
  const { instant, kind } = localToInstant(zone, wall);
  if (kind === 'nonexistent') {
    return { problem: `does not exist: the clocks in ${zone} skip ${text} for daylight saving` };
  }
  return { instant, ambiguous: kind === 'ambiguous' };
}
