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
