import { Injectable } from '@nestjs/common';
import type { Instant } from '../../aviation/instant.js';
import { Repository } from '../../platform/database/repository.js';
import { storableText } from '../../platform/database/text.js';
import type { Product } from './weather-client.service.js';

export interface FeedRecord {
  stationCount: number;
  lastSuccessAt: Date | null;
  newestReportAt: Date | null;
  failingSince: Date | null;
  lastErrorAt: Date | null;
  lastError: string | null;
}

@Injectable()
export class FeedStatusRepository extends Repository {
  async read(product: Product): Promise<FeedRecord> {
    const [record] = await this.manager.query<[FeedRecord]>(
      `SELECT station_count AS "stationCount", last_success_at AS "lastSuccessAt",
         newest_report_at AS "newestReportAt", failing_since AS "failingSince",
         last_error_at AS "lastErrorAt", last_error AS "lastError"
       FROM weather_feeds WHERE product = $1`,
      [product],
    );
    return record;
  }

  async recordSuccess(product: Product, stationCount: number, newestReportAt?: Instant): Promise<void> {
    await this.manager.query(
      `UPDATE weather_feeds SET station_count = $2, last_success_at = now(), failing_since = NULL,
         newest_report_at = greatest(newest_report_at, $3)
       WHERE product = $1`,
      [product, stationCount, newestReportAt === undefined ? null : new Date(newestReportAt)],
    );
  }

  async recordFailure(product: Product, stationCount: number, message: string): Promise<void> {
    await this.manager.query(
      `UPDATE weather_feeds SET station_count = $2, last_error_at = now(), last_error = $3,
         failing_since = coalesce(failing_since, now())
       WHERE product = $1`,
      [product, stationCount, storableText(message)],
    );
  }
}
