function inUtc(options: Intl.DateTimeFormatOptions) {
  const format = new Intl.DateTimeFormat('en-GB', { ...options, timeZone: 'UTC' });
  return (instant: string | number) => format.format(new Date(instant));
}

export const month = inUtc({ month: 'short', year: 'numeric' });
export const shortDay = inUtc({ day: 'numeric', month: 'short' });
export const day = inUtc({ dateStyle: 'medium' });
const clock = inUtc({ timeStyle: 'short' });

export const dayAndTime = (instant: string) => `${day(instant)}, ${clock(instant)} UTC`;

export const period = (from: string, to: string) =>
  day(from) === day(to) ? day(from) : `${day(from)} to ${day(to)}`;

/** The last day of a window whose end is excluded. */
export const lastMomentBefore = (end: string) => new Date(Date.parse(end) - 1).toISOString();

const UNIT_SECONDS = [
  ['year', 31_557_600],
  ['month', 2_629_800],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
] as const;
const relativeFormat = new Intl.RelativeTimeFormat('en');

export function relative(instant: string, now: number): string {
  const seconds = (Date.parse(instant) - now) / 1000;
  const [unit, length] = UNIT_SECONDS.find(([, size]) => Math.abs(seconds) >= 2 * size) ?? UNIT_SECONDS[4];
  return Math.abs(seconds) < 60 ? 'just now' : relativeFormat.format(Math.round(seconds / length), unit);
}
