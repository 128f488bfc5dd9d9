import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';

export const DATA_KINDS = ['flights', 'observations', 'forecasts', 'reference'] as const;
export type DataKind = (typeof DATA_KINDS)[number];

/** Counters that rise with each commit that really changes stored data. */
@Injectable()
export class DataRevisionRepository {
  constructor(private readonly source: DataSource) {}

  /** Of all kinds together. Live weather raises it every few minutes; `byKind` tells new flights apart. */
  async current(manager?: EntityManager): Promise<number> {
    return Object.values(await this.byKind(manager)).reduce((sum, revision) => sum + revision, 0);
  }

  async byKind(manager: EntityManager = this.source.manager): Promise<Record<DataKind, number>> {
    const [row] = await manager.query<[{ revisions: Record<DataKind, number> }]>(
      'SELECT json_object_agg(kind, revision ORDER BY kind) AS revisions FROM data_revisions',
    );
    return row.revisions;
  }

  async raise(kind: DataKind, transaction: EntityManager): Promise<void> {
    await transaction.query('UPDATE data_revisions SET revision = revision + 1 WHERE kind = $1', [kind]);
  }
}
