import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import { instantLiteral } from '../database/bulk/conditions.js';
import { Repository } from '../database/repository.js';

export type DeletableKind = 'flights' | 'weather';

export interface Deletion {
  kind: DeletableKind;
  period: Period | null;
  /** Stand for the deleted items of news that the period does not cover. See `deletionMarkOf`. */
  marks: string[];
}

/** What users have deleted, so that a replay does not bring it back. */
@Injectable()
export class DeletionRepository extends Repository {
  /** With neither a period nor marks, it only tells that a file may no longer be stored whole. */
  async add(
    kind: DeletableKind,
    { period, marks = [] }: { period?: Period; marks?: string[] } = {},
  ): Promise<void> {
    const range = period
      ? `tstzrange(${instantLiteral(period.from)}, ${instantLiteral(period.to)})`
      : "'empty'";
    await this.manager.query(`INSERT INTO deletions (kind, period, marks) VALUES ($1, ${range}, $2)`, [
      kind,
      marks,
    ]);
  }

  /** 0 if nothing was ever deleted. */
  async lastId(): Promise<number> {
    const [{ id }] = await this.manager.query<[{ id: number }]>(
      'SELECT coalesce(max(id), 0) AS id FROM deletions',
    );
    return id;
  }

  async after(id: number): Promise<Deletion[]> {
    const rows = await this.manager.query<
      (Omit<Deletion, 'period'> & { from: Date | null; to: Date | null })[]
    >('SELECT kind, lower(period) AS "from", upper(period) AS "to", marks FROM deletions WHERE id > $1', [
      id,
    ]);
    return rows.map(({ from, to, ...rest }) => ({ ...rest, period: from && to && { from: +from, to: +to } }));
  }
}
