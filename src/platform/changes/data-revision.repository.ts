import { Injectable } from '@nestjs/common';
import { Repository } from '../database/repository.js';

export const DATA_KINDS = ['flights', 'observations', 'forecasts', 'reference'] as const;
export type DataKind = (typeof DATA_KINDS)[number];

/** Counters that rise with each commit that really changes stored data. */
@Injectable()
export class DataRevisionRepository extends Repository {
  /** Of all kinds together. Live weather raises it every few minutes; `byKind` tells new flights apart. */
  async current(): Promise<number> {
    return Object.values(await this.byKind()).reduce((sum, revision) => sum + revision, 0);
  }

  async byKind(): Promise<Record<DataKind, number>> {
    const [row] = await this.manager.query<[{ revisions: Record<DataKind, number> }]>(
      'SELECT json_object_agg(kind, revision ORDER BY kind) AS revisions FROM data_revisions',
    );
    return row.revisions;
  }

  async raise(kind: DataKind): Promise<void> {
    await this.manager.query('UPDATE data_revisions SET revision = revision + 1 WHERE kind = $1', [kind]);
  }
}
