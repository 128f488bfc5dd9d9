import { Injectable } from '@nestjs/common';
import { Repository } from '../platform/database/repository.js';

export const WATCHED_AIRPORTS_TOPIC = 'watched-airports';

const MAX_WATCHED = 500;
const WATCHED_DAYS = 7;

@Injectable()
export class WatchedAirportRepository extends Repository {
  async renew(codes: string[]): Promise<void> {
    await this.atomically(async (transaction) => {
      // In one order, so that two replicas cannot deadlock.
      await transaction.manager.query(
        `INSERT INTO watched_airports (code) SELECT unnest($1::text[]) ORDER BY 1
         ON CONFLICT (code) DO UPDATE SET asked_at = now()`,
        [codes],
      );
      await transaction.notify(WATCHED_AIRPORTS_TOPIC);
    });
  }

  /** The airports asked about most recently. */
  async current(): Promise<string[]> {
    const rows = await this.manager.query<{ code: string }[]>(
      `SELECT code FROM watched_airports WHERE asked_at > now() - make_interval(days => $1)
       ORDER BY asked_at DESC, code LIMIT $2`,
      [WATCHED_DAYS, MAX_WATCHED],
    );
    return rows.map(({ code }) => code);
  }
}
