import { isDatabaseOutage } from '../platform/database/outage.js';

/** For work that repeats twice a second: an outage is logged once elsewhere, and would flood the log here. */
export function ignoreOutage(error: unknown): void {
  if (!isDatabaseOutage(error)) throw error;
}
