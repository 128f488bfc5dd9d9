import { DAY, type Instant } from '../aviation/instant.js';
import { calendarDay } from '../aviation/time/date-time.js';
import { InputError } from '../platform/errors.js';
import type { DateOrder } from './tables/dates.js';

/** What a user may say about how to read a file. It is stored with the import, for replays. */
export interface ReadOptions {
  dateOrder?: DateOrder;
  /** `YYYY-MM` or `YYYY-MM-DD`: when raw reports, which give only the day of the month, were issued at the latest. */
  reportsUntil?: string;
  maxRejectedPercent?: number;
}

export interface ImportOptions extends ReadOptions {
  onProgress?: (fileName: string, rowsRead: number) => void;
}

/** Only those that are set. */
export function readOptionsOf({ dateOrder, reportsUntil, maxRejectedPercent }: ReadOptions): ReadOptions {
  const options = Object.entries({ dateOrder, reportsUntil, maxRejectedPercent });
  return Object.fromEntries(options.filter(([, value]) => value !== undefined));
}

/** The end of the day or month that `reportsUntil` names. */
export function reportsUntilOf({ reportsUntil }: ReadOptions): Instant | undefined {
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
