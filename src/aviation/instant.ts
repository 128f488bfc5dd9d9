/** Milliseconds since 1970 in UTC. */
export type Instant = number;

export const MINUTE = 60_000;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const DAY_MINUTES = DAY / MINUTE;

/** Includes `from`, excludes `to`. */
export interface Period {
  from: Instant;
  to: Instant;
}

/** The period that holds just one instant. */
export function periodAt(instant: Instant): Period {
  return { from: instant, to: instant + 1 };
}

const TWO_DIGITS = Array.from({ length: 60 }, (_, value) => String(value).padStart(2, '0'));
/** By the last bits of the day. One answer names several days, such as those of its `asOf` and of its arrival. */
const recentDays = Array.from({ length: 16 }, () => ({ day: NaN, text: '' }));

/** ISO 8601 in UTC, without milliseconds when there are none. `Date` is slow, so it is asked once for each day. */
export function formatInstant(instant: Instant): string {
  const day = Math.floor(instant / DAY);
  let latest = recentDays[day & 15]!;
  if (day !== latest.day) {
    const text = new Date(day * DAY).toISOString().slice(0, -'00:00:00.000Z'.length);
    latest = recentDays[day & 15] = { day, text };
  }
  const time = (instant - day * DAY) | 0;
  const part = (unit: number) => TWO_DIGITS[Math.floor(time / unit) % 60]!;
  const fraction = time % 1000 === 0 ? '' : `.${String(time % 1000).padStart(3, '0')}`;
  return `${latest.text}${part(HOUR)}:${part(MINUTE)}:${part(1000)}${fraction}Z`;
}
