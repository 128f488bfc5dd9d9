import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import type { Forecast } from '../../aviation/reports/report.js';
import {
  BulkTableRepository,
  type UpsertCounts,
} from '../../platform/database/bulk/bulk-table.repository.js';
import { within } from '../../platform/database/bulk/conditions.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import { Repository } from '../../platform/database/repository.js';
import { FORECASTS } from './reports.table.js';

@Injectable()
export class ForecastRepository extends Repository {
  constructor(private readonly store: BulkTableRepository) {
    super();
  }

  /** Forecasts issued in the period, in batches in order of issue time, then station. */
  stream(period: Period, stations?: readonly string[]): AsyncGenerator<Forecast[]> {
    return this.store.in(this.transaction).stream(FORECASTS, period, stations);
  }

  /** Adds forecasts, and replaces those already stored as `mergeForecasts` says. */
  upsert(forecasts: readonly Forecast[], options?: UpsertOptions): Promise<UpsertCounts> {
    return this.store.in(this.transaction).upsert(FORECASTS, forecasts, options);
  }

  count(period: Period): Promise<number> {
    return this.store.in(this.transaction).count(FORECASTS, period);
  }

  deleteWithin(period: Period): Promise<number> {
    return this.store.in(this.transaction).delete(FORECASTS, within('issued_at', period));
  }

  /** Deletes those that the import added. */
  deleteOfImport(importId: number): Promise<number> {
    return this.store.in(this.transaction).delete(FORECASTS, `import_id = ${importId}`);
  }
}
