import { getOrCreate } from '../../common/maps.js';
import type { Airport } from '../airports/airport.js';
import { DAY, type Instant, MINUTE } from '../instant.js';
import { instantToLocal, type WallTime } from '../time/zones.js';

export interface LocalDay {
  /** 1 to 12. */
  month: number;
  /** 1 is Monday. */
  weekday: number;
  /** Negative before the nearest US travel holiday and positive after it; null when none is near. */
  daysFromHoliday: number | null;
}

const HOLIDAY_REACH_DAYS = 4;
const days = new Map<number, LocalDay>();

export function wallClock(airport: Airport, instant: Instant): WallTime {
  return instantToLocal(airport.timeZone, instant);
}

/** Minutes since midnight. Seconds give a fraction. */
export function minuteOfDay(time: WallTime): number {
  return (time - Math.floor(time / DAY) * DAY) / MINUTE;
}

export function localDayOf(time: WallTime): LocalDay {
  const day = Math.floor(time / DAY);
  return getOrCreate(days, day, () => describeDay(day));
}

function describeDay(day: number): LocalDay {
  const date = new Date(day * DAY);
  const distances = holidaysOf(date.getUTCFullYear()).map((holiday) => day - holiday);
  const nearest = distances.reduce((a, b) => (Math.abs(b) < Math.abs(a) ? b : a));
  return {
    month: date.getUTCMonth() + 1,
    weekday: date.getUTCDay() || 7,
    daysFromHoliday: Math.abs(nearest) <= HOLIDAY_REACH_DAYS ? nearest : null,
  };
}

/** The US travel holidays of a year and the next New Year's Day, as days since 1970. */
function holidaysOf(year: number): number[] {
  const on = (month: number, day: number) => Date.UTC(year, month - 1, day) / DAY;
  const firstFrom = (day: number, weekday: number) =>
    day + ((weekday - new Date(day * DAY).getUTCDay() + 7) % 7);
  const [monday, thursday] = [1, 4];
  return Object.values({
    newYear: on(1, 1),
    martinLutherKingDay: firstFrom(on(1, 15), monday),
    presidentsDay: firstFrom(on(2, 15), monday),
    memorialDay: firstFrom(on(5, 25), monday),
    independenceDay: on(7, 4),
    laborDay: firstFrom(on(9, 1), monday),
    thanksgiving: firstFrom(on(11, 22), thursday),
    christmas: on(12, 25),
    nextNewYear: on(13, 1),
  });
}
