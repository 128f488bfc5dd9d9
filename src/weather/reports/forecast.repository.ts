import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Period } from '../../aviation/instant.js';
import type { Forecast } from '../../aviation/reports/report.js';
import {
  BulkTableRepository,
  type UpsertCounts,
} from '../../platform/database/bulk/bulk-table.repository.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import { FORECASTS } from './reports.table.js';

@Injectable()
export class ForecastRepository {
  constructor(private readonly store: BulkTableRepository) {}

  /** Forecasts issued in the period, in batches in order of issue time, then station. */
  stream(period: Period, stations?: readonly string[], manager?: EntityManager): AsyncGenerator<Forecast[]> {
    return this.store.stream(FORECASTS, period, stations, manager);
  }

  /** Adds forecasts, and replaces those already stored as `mergeForecasts` says. */
  upsert(
    forecasts: readonly Forecast[],
    manager?: EntityManager,
    options?: UpsertOptions,
  ): Promise<UpsertCounts> {
    return this.store.upsert(FORECASTS, forecasts, manager, options);
  }
}
