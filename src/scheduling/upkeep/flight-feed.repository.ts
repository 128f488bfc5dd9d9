import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { CLOCK_ALLOWANCE } from '../../aviation/future.js';
import { MINUTE } from '../../aviation/instant.js';

@Injectable()
export class FlightFeedRepository {
  constructor(private readonly source: DataSource) {}

  /** Since the last known departure or arrival; undefined if no flight of the last `days` has one. */
  async silentMinutes(days: number): Promise<number | undefined> {
    const [{ minutes }] = await this.source.query<[{ minutes: number | null }]>(
      `SELECT (extract(epoch FROM now() - max(moved_at)) / 60)::integer AS minutes
       FROM flights, LATERAL (VALUES
           (scheduled_departure + make_interval(mins => departure_delay_minutes)),
           (scheduled_arrival + make_interval(mins => arrival_delay_minutes))) AS movements (moved_at)
       WHERE scheduled_departure BETWEEN now() - make_interval(days => $1) AND now()
         AND moved_at <= now() + make_interval(mins => $2)`,
      [days, CLOCK_ALLOWANCE / MINUTE],
    );
    return minutes ?? undefined;
  }
}
