import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';

const PART_BYTES = 4 * 2 ** 20;

/**
 * Named blobs that the workers of a search pass to each other. They belong to one attempt at a run, which is
 * identified by its lease. Each is stored in parts, so that no statement is large and no transaction is long.
 */
@Injectable()
export class SearchRepository extends Repository {
  /** Two workers may write the same blob, since both would write the same bytes. */
  async write(lease: string, name: string, content: Buffer): Promise<void> {
    const parts = Math.ceil(content.length / PART_BYTES);
    for (let part = 0; part < parts; part++) {
      await this.manager.query(
        `INSERT INTO search_blobs (lease, name, part, parts, content) VALUES ($1, $2, $3, $4, $5)
         ON CONFLICT DO NOTHING`,
        [lease, name, part, parts, content.subarray(part * PART_BYTES, (part + 1) * PART_BYTES)],
      );
    }
  }

  /** Undefined unless all its parts are there. */
  async read(lease: string, name: string): Promise<Buffer | undefined> {
    const contents: Buffer[] = [];
    for (;;) {
      const [row] = await this.manager.query<{ parts: number; content: Buffer }[]>(
        'SELECT parts, content FROM search_blobs WHERE lease = $1 AND name = $2 AND part = $3',
        [lease, name, contents.length],
      );
      if (!row) return undefined;
      if (contents.push(row.content) === row.parts) return Buffer.concat(contents);
    }
  }

  async has(lease: string, name: string): Promise<boolean> {
    const rows = await this.manager.query<unknown[]>(
      'SELECT FROM search_blobs WHERE lease = $1 AND name = $2 HAVING count(*) = max(parts)',
      [lease, name],
    );
    return rows.length > 0;
  }

  async delete(lease: string): Promise<void> {
    await this.manager.query('DELETE FROM search_blobs WHERE lease = $1', [lease]);
  }

  /** Deletes the blobs of attempts that are no longer running. */
  async deleteAbandoned(): Promise<void> {
    await this.manager.query(
      `DELETE FROM search_blobs
       WHERE NOT EXISTS (SELECT FROM runs WHERE runs.lease = search_blobs.lease AND status = 'running')`,
    );
  }
}
