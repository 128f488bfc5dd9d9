import type { Airport } from '../../../aviation/airports/airport.js';
import { DAY, DAY_MINUTES, HOUR, type Instant, MINUTE } from '../../../aviation/instant.js';
import { calendarDay, FIRST_YEAR, LAST_YEAR } from '../../../aviation/time/date-time.js';
import {
  instantToLocal,
  type LocalTime,
  localToInstant,
  type WallTime,
} from '../../../aviation/time/zones.js';
import { MAX_DURATION_MINUTES } from '../../../flights/flight-values.js';
import { ABSENT, type Column } from '../../tables/header.js';
import type { Row } from '../../tables/row.js';
import { RowError } from '../row-error.js';
import { type FlightColumns, hasYearMonthDay } from './flight-columns.js';

/** `11:59:00 PM` is the longest way to write a time of day. */
const MAX_CLOCK_LENGTH = 11;
/** An arrival time of day that gives a longer flight than this is taken to be at or before the departure. */
const MAX_CLOCK_DURATION_MINUTES = 20 * 60;
/** With nothing else to go by, an actual time up to this long before the schedule is early, not a day late. */
const MAX_EARLY_MINUTES = 120;

/** Reads a row's times. Each may be a local time of day beside a date, or a whole date and time. */
export class FlightTimes {
  private readonly usesDateParts: boolean;
  private lastDay = { key: NaN, start: 0 };

  constructor(private readonly columns: FlightColumns) {
    this.usesDateParts = hasYearMonthDay(columns);
  }

  departure(row: Row, { timeZone }: Airport): LocalTime {
    const column = this.columns.scheduledDeparture;
    const whole = this.wholeTime(row, column, timeZone);
    if (whole) return whole;
    const day = this.day(row);
    const clock = row.clock(column);
    if (clock === null) throw row.missing(column);
    return localToInstant(timeZone, day + clock * MINUTE);
  }

  /** Null where the row has no duration above 0. */
  statedDuration(row: Row): number | null {
    const minutes = row.number(this.columns.duration);
    if (minutes !== null && minutes > MAX_DURATION_MINUTES)
      throw row.problem(this.columns.duration, 'is over a day');
    return minutes !== null && minutes >= 1 ? Math.round(minutes) : null;
  }

  /** Minutes to the scheduled arrival, which may be on the next day. Null where that gives none above 0. */
  durationByArrival(row: Row, departure: Instant, { timeZone }: Airport): number | null {
    const column = this.columns.scheduledArrival;
    const whole = this.wholeTime(row, column, timeZone);
    if (whole) {
      const minutes = minutesAfter(departure, whole);
      if (minutes > MAX_DURATION_MINUTES) throw row.problem(column, 'is over a day after the departure');
      return minutes > 0 ? minutes : null;
    }
    const clock = row.clock(column);
    if (clock === null) return null;
    const midnight = Math.floor(instantToLocal(timeZone, departure) / DAY) * DAY;
    for (const day of [midnight, midnight + DAY]) {
      const minutes = minutesAfter(departure, localToInstant(timeZone, day + clock * MINUTE));
      if (minutes > 0) return minutes <= MAX_CLOCK_DURATION_MINUTES ? minutes : null;
    }
    return null;
  }

  /**
   * How long after `due` the time in `column` is. If that is only a time of day, the date that best fits `knownDelay` is
   * used.
   */
  delayBy(
    row: Row,
    column: Column,
    due: Instant,
    { timeZone }: Airport,
    knownDelay: number | null,
  ): number | null {
    const whole = this.wholeTime(row, column, timeZone);
    if (whole) return Math.round((whole.instant - due) / MINUTE);
    const clock = row.clock(column);
    if (clock === null) return null;
    const scheduled = instantToLocal(timeZone, due);
    const sameDay = clock - (scheduled % DAY) / MINUTE;
    const expected = knownDelay ?? DAY_MINUTES / 2 - MAX_EARLY_MINUTES;
    const onTheClock = sameDay + Math.round((expected - sameDay) / DAY_MINUTES) * DAY_MINUTES;
    const actual = localToInstant(timeZone, scheduled + onTheClock * MINUTE);
    const first = (actual.instant - due) / MINUTE;
    const isSecond = actual.kind === 'ambiguous' && (knownDelay ?? 0) - first > 30;
    return isSecond ? first + 60 : first;
  }

  /** Undefined where the cell is empty or a time of day. */
  wholeTime(row: Row, column: Column, timeZone: string): LocalTime | undefined {
    const hasDate = this.usesDateParts || this.columns.date !== ABSENT;
    const { length } = row.text(column);
    if (
      length === 0 ||
      (length <= MAX_CLOCK_LENGTH && (hasDate || column !== this.columns.scheduledDeparture))
    )
      return undefined;
    const time = row.dateTime(column);
    if (!time) return undefined;
    if (!time.hasTime) throw row.problem(column, 'has no time of day');
    const wall = Math.floor(time.wall / MINUTE) * MINUTE;
    if (time.offsetMinutes === null) return localToInstant(timeZone, wall);
    return { instant: wall - time.offsetMinutes * MINUTE, kind: 'exact' };
  }

  private day(row: Row): WallTime {
    const { date, year, month, day, scheduledDeparture } = this.columns;
    if (this.usesDateParts)
      return this.dayOfParts(row.wholeNumber(year), row.wholeNumber(month), row.wholeNumber(day));
    const time = row.dateTime(date);
    if (!time) throw row.missing(date === ABSENT ? scheduledDeparture : date);
    return time.wall - (time.wall % DAY);
  }

  private dayOfParts(year: number | null, month: number | null, day: number | null): WallTime {
    if (year === null || month === null || day === null)
      throw new RowError('The year, month or day is empty');
    const key = (year * 1e4 + month) * 1e4 + day;
    if (key === this.lastDay.key) return this.lastDay.start;
    const isPossible = [year, month, day].every(Number.isInteger) && year >= FIRST_YEAR && year <= LAST_YEAR;
    const start = isPossible ? calendarDay(year, month, day) : undefined;
    if (start === undefined) throw new RowError(`Year ${year}, month ${month}, day ${day} is not a date`);
    this.lastDay = { key, start };
    return start;
  }
}

/** For a local time that occurs twice when the clocks go back, uses the first occurrence after `departure`. */
function minutesAfter(departure: Instant, { instant, kind }: LocalTime): number {
  return ((kind === 'ambiguous' && instant <= departure ? instant + HOUR : instant) - departure) / MINUTE;
}
