import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import type { Observation } from '../../aviation/reports/report.js';
import { withImportId } from '../../platform/database/bulk/bulk-table.js';
import {
  BulkTableRepository,
  type UpsertCounts,
} from '../../platform/database/bulk/bulk-table.repository.js';
import { among, within } from '../../platform/database/bulk/conditions.js';
import type { UpsertOptions } from '../../platform/database/bulk/upsert.js';
import { Repository } from '../../platform/database/repository.js';
import { OBSERVATIONS } from './reports.table.js';

@Injectable()
export class ObservationRepository extends Repository {
  constructor(private readonly store: BulkTableRepository) {
    super();
  }

  /** Batches in order of time, then station. */
  stream(period: Period, stations?: readonly string[]): AsyncGenerator<Observation[]> {
    return this.store.in(this.transaction).stream(OBSERVATIONS, period, stations);
  }

  /** Adds reports, and merges those already stored as `mergeObservations` says. */
  upsert(reports: readonly Observation[], options?: UpsertOptions): Promise<UpsertCounts> {
    return this.store.in(this.transaction).upsert(OBSERVATIONS, reports, options);
  }

  /** The stations that are stored under their WBAN number, for want of a code. */
  async storedWbanStations(): Promise<string[]> {
    const rows = await this.manager.query<{ station: string }[]>(
      "SELECT DISTINCT station FROM observations WHERE station LIKE 'WBAN_____'",
    );
    return rows.map(({ station }) => station);
  }

  /** Deletes and hands over the reports of these stations. */
  take(stations: string[]): AsyncGenerator<(Observation & { importId?: number | null })[]> {
    return this.store.in(this.transaction).take(withImportId(OBSERVATIONS), among('station', stations));
  }

  count(period: Period): Promise<number> {
    return this.store.in(this.transaction).count(OBSERVATIONS, period);
  }

  deleteWithin(period: Period): Promise<number> {
    return this.store.in(this.transaction).delete(OBSERVATIONS, within('observed_at', period));
  }

  /** Deletes those that the import added. */
  deleteOfImport(importId: number): Promise<number> {
    return this.store.in(this.transaction).delete(OBSERVATIONS, `import_id = ${importId}`);
  }
}
