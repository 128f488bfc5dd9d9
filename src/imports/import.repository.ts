import { Injectable } from '@nestjs/common';
import { Repository } from '../platform/database/repository.js';
import { Import } from './import.entity.js';
import type { RejectedRow } from './imported-file.dto.js';
import type { Rejection } from './storing/row-collector.js';

const REJECTION_PAGE_ROWS = 5000;

@Injectable()
export class ImportRepository extends Repository {
  save(record: Partial<Import>): Promise<Import> {
    return this.manager.save(this.manager.create(Import, record));
  }

  find(id: number): Promise<Import | null> {
    return this.manager.findOneBy(Import, { id });
  }

  findImported(sha256: string, member: string): Promise<Import | null> {
    return this.manager.findOneBy(Import, { sha256, member, status: 'imported' });
  }

  needsOriginal(sha256: string): Promise<boolean> {
    return this.manager.existsBy(Import, { sha256, status: 'imported' });
  }

  async delete(id: number): Promise<void> {
    await this.manager.delete(Import, id);
  }

  /** Oldest first. */
  allImported(): Promise<Import[]> {
    return this.manager.find(Import, { where: { status: 'imported' }, order: { id: 'ASC' } });
  }

  /** Newest first. */
  page({ limit, offset }: { limit: number; offset: number }): Promise<[Import[], number]> {
    return this.manager.findAndCount(Import, { order: { id: 'DESC' }, take: limit, skip: offset });
  }

  async addRejections(id: number, rejections: readonly Rejection[]): Promise<void> {
    if (rejections.length === 0) return;
    await this.manager.query(
      `INSERT INTO import_rejections (import_id, position, line, reason, text)
       SELECT $1, * FROM json_to_recordset($2) AS given (position integer, line integer, reason text, text text)`,
      [id, JSON.stringify(rejections)],
    );
  }

  async clearRejections(id: number): Promise<void> {
    await this.manager.query('DELETE FROM import_rejections WHERE import_id = $1', [id]);
  }

  firstRejections(ids: readonly number[], perImport: number): Promise<RejectedRow[]> {
    return this.manager.query(
      `SELECT import_id AS "importId", line, reason FROM import_rejections
       WHERE import_id = ANY($1) AND position <= $2 ORDER BY import_id, position`,
      [ids, perImport],
    );
  }

  /** In batches, in the order in which they were set aside. */
  async *rejections(id: number): AsyncGenerator<Rejection[]> {
    for (let after = 0; ; after += REJECTION_PAGE_ROWS) {
      const page = await this.manager.query<Rejection[]>(
        `SELECT position, line, reason, text FROM import_rejections
         WHERE import_id = $1 AND position > $2 AND position <= $3 ORDER BY position`,
        [id, after, after + REJECTION_PAGE_ROWS],
      );
      if (page.length === 0) return;
      yield page;
    }
  }
}
