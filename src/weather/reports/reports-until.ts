import { DAY, type Instant } from '../../aviation/instant.js';
import { calendarDay } from '../../aviation/time/date-time.js';
import { InputError } from '../../platform/errors.js';

/** The end of the day or month that `reportsUntil` names. */
export function reportsUntilOf({ reportsUntil }: { reportsUntil?: string }): Instant | undefined {
  if (reportsUntil === undefined) return undefined;
  const [, year, month, day] = /^((?:19|20)\d\d)-(\d\d)(?:-(\d\d))?$/.exec(reportsUntil) ?? [];
  const start = calendarDay(Number(year), Number(month), Number(day ?? 1));
  if (start === undefined)
    throw new InputError(
      'reportsUntil must be a month or a day, such as 2025-08 or 2025-08-14',
      'reportsUntil',
    );
  return day ? start + DAY : Date.UTC(Number(year), Number(month));
}
