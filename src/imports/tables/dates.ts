import { DAY, MINUTE } from '../../aviation/instant.js';
import { calendarDay, FIRST_YEAR, LAST_YEAR, parseOffsetMinutes } from '../../aviation/time/date-time.js';
import type { WallTime } from '../../aviation/time/zones.js';
import { MAX_VALUE_LENGTH, plainDigits } from './numbers.js';

export const DATE_ORDERS = ['mdy', 'dmy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface DateTime {
  /** Midnight where the cell has no time of day. */
  wall: WallTime;
  /** Null where the cell names no offset. */
  offsetMinutes: number | null;
  hasTime: boolean;
}

const TIME_AT_END =
  /(?:T|,?\s+)(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([AP])\.?M\.?)?\s*(Z|UTC|GMT|[+-]\d\d(?::?\d\d)?)?$/i;
const YEAR_FIRST = /^(\d{4})(?:[-/.]\s?(\d{1,2})[-/.]\s?(\d{1,2})\.?|(\d\d)(\d\d))$/;
const YEAR_LAST = /^(\d{1,2})([-/.])\s?(\d{1,2})\2\s?(\d{4}|\d\d)$/;
const DAY_THEN_NAME =
  /^(?<day>\d{1,2})(?:st|nd|rd|th)?[-/.\s]*(?<month>[a-z]{3,9})[-/.,\s]*(?<year>\d{4}|\d\d)$/i;
const NAME_THEN_DAY =
  /^(?<month>[a-z]{3,9})[-/.\s]+(?<day>\d{1,2})(?:st|nd|rd|th)?[-/,\s]+(?<year>\d{4}|\d\d)$/i;
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]?\s+/i;
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);

/** Days since 1900 as spreadsheets count them, which is what a date becomes when its cell loses its format. */
const SERIAL_DATE = /^[2-7]\d{4}(?:[.,]\d+)?$/;
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);

/** A date, with or without a time, in any usual spelling. `order` says how to read `01/02/2024`. */
export function parseDateCell(text: string, order: DateOrder): DateTime | undefined {
  if (text.length > MAX_VALUE_LENGTH) return undefined;
  if (SERIAL_DATE.test(text)) {
    const wall = SERIAL_EPOCH + Math.round((Number(text.replace(',', '.')) * DAY) / 1000) * 1000;
    return wall >= 0 && wall < Date.UTC(LAST_YEAR + 1, 0)
      ? { wall, offsetMinutes: null, hasTime: text.length > 5 }
      : undefined;
  }
  const time = TIME_AT_END.exec(text);
  const midnight = parseDay(time ? text.slice(0, time.index) : text, order);
  if (midnight === undefined) return undefined;
  if (!time) return { wall: midnight, offsetMinutes: null, hasTime: false };
  const [, hour, minute, second = 0, half, zone] = time;
  const minutes = minutesOfDay(Number(hour), Number(minute), half);
  const offsetMinutes = zone ? parseOffsetMinutes(zone.replace(/UTC|GMT/i, 'Z')) : null;
  if (minutes === undefined || offsetMinutes === undefined || Number(second) > 59) return undefined;
  return { wall: midnight + minutes * MINUTE + Number(second) * 1000, offsetMinutes, hasTime: true };
}

function parseDay(text: string, order: DateOrder): WallTime | undefined {
  const iso = YEAR_FIRST.exec(plainDigits(text));
  if (iso) return dayOf(iso[1]!, Number(iso[2] ?? iso[4]), Number(iso[3] ?? iso[5]));
  const numeric = YEAR_LAST.exec(text);
  if (numeric) {
    const [first, second] = [Number(numeric[1]), Number(numeric[3])];
    return order === 'mdy' ? dayOf(numeric[4]!, first, second) : dayOf(numeric[4]!, second, first);
  }
  const worded = text.replace(WEEKDAY, '');
  const named = (DAY_THEN_NAME.exec(worded) ?? NAME_THEN_DAY.exec(worded))?.groups;
  return named && dayOf(named.year!, monthNumber(named.month!), Number(named.day));
}

/** 0 if the text is not the start of a month's English name. */
function monthNumber(name: string): number {
  return MONTHS.findIndex((month) => month.startsWith(name.toLowerCase())) + 1;
}

function dayOf(yearText: string, month: number, day: number): WallTime | undefined {
  let year = Number(yearText);
  if (yearText.length === 2) year += year < FIRST_YEAR % 100 ? 2000 : 1900;
  return year >= FIRST_YEAR && year <= LAST_YEAR ? calendarDay(year, month, day) : undefined;
}

/** `24:00` is the end of the day. */
function minutesOfDay(hour: number, minute: number, half?: string): number | undefined {
  if (minute > 59 || (half && hour > 12)) return undefined;
  const minutes = (half ? (hour % 12) + (half.toUpperCase() === 'P' ? 12 : 0) : hour) * 60 + minute;
  return minutes <= 24 * 60 ? minutes : undefined;
}

const HHMM = /^\d{1,4}$/;
const CLOCK = /^(\d{1,2}):(\d\d)(?::[0-5]\d)?\s*(?:([AP])\.?M\.?)?$/i;

/** Minutes since midnight, from `0705`, `705`, `705.0`, `7:05`, `7:05 AM` or `2400`. */
export function parseClock(text: string): number | undefined {
  if (HHMM.test(plainDigits(text))) {
    const digits = Number(plainDigits(text));
    return minutesOfDay(Math.floor(digits / 100), digits % 100);
  }
  const clock = CLOCK.exec(text);
  return clock ? minutesOfDay(Number(clock[1]), Number(clock[2]), clock[3]) : undefined;
}

/** The order that a spelling is by custom written in: BTS's midnight is American, and points are European. */
export function customaryOrder(text: string): DateOrder | undefined {
  if (text.endsWith(' 12:00:00 AM') && /^[1-9]\d?\/[1-9]\d?\/\d{4} /.test(text)) return 'mdy';
  return /^\d{1,2}\.\s?\d{1,2}\./.test(text) ? 'dmy' : undefined;
}

/** Whether the cell gives day and month as numbers before the year, so that their order matters. */
export function dependsOnOrder(text: string): boolean {
  return /^\d{1,2}[-/.]\s?\d{1,2}[-/.]/.test(text);
}
