import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import { FlightRemovalService } from '../../flights/flight-removal.service.js';
import { FlightRepository } from '../../flights/flight.repository.js';
import type { BulkKind } from '../../platform/changes/data-changes.service.js';
import { type DeletableKind, DeletionRepository } from '../../platform/changes/deletion.repository.js';
import { BULK_WRITE } from '../../platform/database/bulk/bulk-table.repository.js';
import { Database } from '../../platform/database/database.js';
import { Transaction } from '../../platform/database/transaction.js';
import { ConflictError, NotFoundError } from '../../platform/errors.js';
import { ForecastRepository } from '../../weather/reports/forecast.repository.js';
import { ObservationRepository } from '../../weather/reports/observation.repository.js';
import { DownloadRepository } from '../download/download.repository.js';
import { Import } from '../import.entity.js';
import { ImportRepository } from '../import.repository.js';
import { OriginalRepository } from '../original.repository.js';

export interface UndoneImport {
  id: number;
  name: string;
  sha256: string | null;
  /** Rows, items of news and reports. */
  removed: number;
}

export type StoredCounts = Partial<Record<BulkKind, number>>;

export const DELETE_A_PERIOD =
  'Delete their period with `flightcast delete flights|weather --from DAY --to DAY`, ' +
  'or a single flight with DELETE /v1/flights/{id}.';

/** Takes stored data out again: what one file brought, or a period. It waits for any import that is running. */
@Injectable()
export class RemovalService {
  constructor(
    private readonly database: Database,
    private readonly imports: ImportRepository,
    private readonly originals: OriginalRepository,
    private readonly deletions: DeletionRepository,
    private readonly downloads: DownloadRepository,
    private readonly flights: FlightRepository,
    private readonly flightRemoval: FlightRemovalService,
    private readonly observations: ObservationRepository,
    private readonly forecasts: ForecastRepository,
  ) {}

  /** Removes an import with its rows, and its original unless another import needs that. */
  undo(id: number): Promise<UndoneImport> {
    return this.database.transaction(async (transaction) => {
      await transaction.lock('import');
      const imports = this.imports.in(transaction);
      const record = await imports.find(id);
      if (!record) throw new NotFoundError(`There is no import ${id}`, 'id');
      const { name, sha256, status } = record;
      if (status === 'imported') refuseLasting(record);
      const removed = status === 'imported' ? await this.takeBack(record, transaction) : 0;
      await imports.delete(id);
      if (sha256 && !(await imports.needsOriginal(sha256)))
        await this.originals.in(transaction).delete(sha256);
      return { id, name, sha256, removed };
    }, BULK_WRITE);
  }

  /** Takes out the rows of an import, and gives their number. */
  async takeBack({ id, kind }: Import, transaction: Transaction): Promise<number> {
    if (kind === 'flights') return this.flightRemoval.takeBack(id, transaction);
    const count =
      (await this.observations.in(transaction).deleteOfImport(id)) +
      (await this.forecasts.in(transaction).deleteOfImport(id));
    // Another file may hold the same reports, so sending that one again must read it again.
    if (count > 0) await this.deletions.in(transaction).add('weather');
    return count;
  }

  async count(kind: DeletableKind, period: Period): Promise<StoredCounts> {
    return kind === 'flights'
      ? { flights: (await this.flights.summary(period)).count }
      : {
          observations: await this.observations.count(period),
          forecasts: await this.forecasts.count(period),
        };
  }

  /** Flights go by their scheduled departure, and forecasts by their time of issue. */
  deletePeriod(kind: DeletableKind, period: Period): Promise<StoredCounts> {
    return this.database.transaction(async (transaction) => {
      await transaction.lock('import');
      await this.downloads.in(transaction).forget(kind, period);
      if (kind === 'flights') return { flights: await this.flightRemoval.deletePeriod(period, transaction) };
      await this.deletions.in(transaction).add(kind, { period });
      return {
        observations: await this.observations.in(transaction).deleteWithin(period),
        forecasts: await this.forecasts.in(transaction).deleteWithin(period),
      };
    }, BULK_WRITE);
  }
}

function refuseLasting({ id, kind, recordsSource }: Import): void {
  if (kind === 'reference')
    throw new ConflictError(
      `Import ${id} is a reference table, which cannot be undone, since stored rows may have their codes from it. ` +
        'Import a corrected table: its rows replace those with the same id.',
      'id',
    );
  if (!recordsSource)
    throw new ConflictError(
      `Import ${id} cannot be undone, since it was made by version 0.1, which did not record which rows it stored. ${DELETE_A_PERIOD}`,
      'id',
    );
}
