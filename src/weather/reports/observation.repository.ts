import { Injectable } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import type { Period } from '../../aviation/instant.js';
import type { Observation } from '../../aviation/reports/report.js';
import {
  BulkTableRepository,
  type UpsertCounts,
} from '../../platform/database/bulk/bulk-table.repository.js';
import { among } from '../../platform/database/bulk/conditions.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import { OBSERVATIONS } from './reports.table.js';

@Injectable()
export class ObservationRepository {
  constructor(private readonly store: BulkTableRepository) {}

  /** Batches in order of time, then station. */
  stream(
    period: Period,
    stations?: readonly string[],
    manager?: EntityManager,
  ): AsyncGenerator<Observation[]> {
    return this.store.stream(OBSERVATIONS, period, stations, manager);
  }

  /** Adds reports, and merges those already stored as `mergeObservations` says. */
  upsert(
    reports: readonly Observation[],
    manager?: EntityManager,
    options?: UpsertOptions,
  ): Promise<UpsertCounts> {
    return this.store.upsert(OBSERVATIONS, reports, manager, options);
  }

  /** The stations that are stored under their WBAN number, for want of a code. */
  async storedWbanStations(manager: EntityManager): Promise<string[]> {
    const rows = await manager.query<{ station: string }[]>(
      "SELECT DISTINCT station FROM observations WHERE station LIKE 'WBAN_____'",
    );
    return rows.map(({ station }) => station);
  }

  /** Deletes and hands over the reports of these stations. */
  take(stations: string[], transaction: EntityManager): AsyncGenerator<Observation[]> {
    return this.store.take(OBSERVATIONS, among('station', stations), transaction);
  }
}
