import { Injectable } from '@nestjs/common';
import { DataSource } from 'typeorm';

@Injectable()
export class FlightFeedRepository {
  constructor(private readonly source: DataSource) {}

  /** Since the last known departure or arrival; undefined if no flight of the last `days` has one. */
  async silentMinutes(days: number): Promise<number | undefined> {
    const [{ minutes }] = await this.source.query<[{ minutes: number | null }]>(
      `SELECT (extract(epoch FROM now() - max(greatest(
           scheduled_departure + make_interval(mins => departure_delay_minutes),
           scheduled_arrival + make_interval(mins => arrival_delay_minutes)))) / 60)::integer AS minutes
       FROM flights WHERE scheduled_departure BETWEEN now() - make_interval(days => $1) AND now()`,
      [days],
    );
    return minutes ?? undefined;
  }
}
