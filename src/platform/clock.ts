import { Injectable } from '@nestjs/common';
import type { Instant } from '../aviation/instant.js';

/**
 * The one source of the present time, so that a test or a benchmark can replay a day. Durations are measured with
 * `performance.now()` instead, and what processes must agree on, such as a lease, goes by the time of Postgres.
 */
@Injectable()
export class Clock {
  now(): Instant {
    // eslint-disable-next-line no-restricted-syntax -- This is the clock.
    return Date.now();
  }
}
