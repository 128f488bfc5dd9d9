import pg from 'pg';
import { CLOCK_ALLOWANCE } from '../../../aviation/future.js';
import type { Instant, Period } from '../../../aviation/instant.js';

export const ALL_TIME: Period = { from: -Infinity, to: Infinity };

const YEAR_1 = Date.parse('0001-01-01T00:00:00Z');
const YEAR_9999 = Date.UTC(9999, 0, 1);

export function instantLiteral(instant: Instant): string {
  return `'${new Date(Math.min(Math.max(instant, YEAR_1), YEAR_9999)).toISOString()}'::timestamptz`;
}

export function within(column: string, { from, to }: Period): string {
  return `${column} >= ${instantLiteral(from)} AND ${column} < ${instantLiteral(to)}`;
}

export function among(column: string, values: readonly string[]): string {
  return values.length === 0 ? 'false' : `${column} IN (${values.map(pg.escapeLiteral).join(', ')})`;
}

/** Flights whose arrival is not in the future at `now`. This is `hasLanded` in SQL. */
export function landedBy(now: Instant): string {
  return `scheduled_departure <= ${instantLiteral(now)} AND arrival_delay_minutes IS NOT NULL
    AND scheduled_arrival + make_interval(mins => arrival_delay_minutes) <= ${instantLiteral(now + CLOCK_ALLOWANCE)}`;
}
