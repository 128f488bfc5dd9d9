import { Injectable } from '@nestjs/common';
import { DAY, type Instant } from '../../aviation/instant.js';
import { Repository } from '../../platform/database/repository.js';

/** A row's last departure or arrival up to the time `$1`, or null. */
const LAST_MOVEMENT = `greatest(${[
  'scheduled_departure + make_interval(mins => departure_delay_minutes)',
  'coalesce(actual_arrival, scheduled_arrival + make_interval(mins => arrival_delay_minutes))',
]
  .map((time) => `CASE WHEN ${time} <= $1 THEN ${time} END`)
  .join(', ')})`;

/** Flights that were due this long before the newest one may still have moved after it. */
const OVERTAKEN_WITHIN = 3 * DAY;
/** No flight is stored as leaving more than this before its scheduled time. */
const EARLIEST_DEPARTURE = DAY;

@Injectable()
export class FlightFeedRepository extends Repository {
  /** The last stored departure or arrival up to `until`. It reads a few days of flights, however old they are. */
  async lastMovement(until: Instant): Promise<Date | null> {
    const [newest] = await this.manager.query<{ departure: Date }[]>(
      `SELECT scheduled_departure AS departure FROM flights
       WHERE scheduled_departure <= $2 AND ${LAST_MOVEMENT} IS NOT NULL
       ORDER BY scheduled_departure DESC LIMIT 1`,
      [new Date(until), new Date(until + EARLIEST_DEPARTURE)],
    );
    if (!newest) return null;
    const [{ movedAt }] = await this.manager.query<[{ movedAt: Date | null }]>(
      `SELECT max(${LAST_MOVEMENT}) AS "movedAt" FROM flights WHERE scheduled_departure BETWEEN $2 AND $3`,
      [new Date(until), new Date(newest.departure.getTime() - OVERTAKEN_WITHIN), newest.departure],
    );
    return movedAt;
  }
}
