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

/** ISO 8601 in UTC, without milliseconds when there are none. */
export function formatInstant(instant: Instant): string {
  return new Date(instant).toISOString().replace('.000Z', 'Z');
}
