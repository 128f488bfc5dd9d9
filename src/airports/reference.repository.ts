import { Injectable } from '@nestjs/common';
import type { ReferenceRow } from '../aviation/airports/reference.js';
import { DataRevisionRepository } from '../platform/changes/data-revision.repository.js';
import type { UpsertCounts } from '../platform/database/bulk/bulk-table.repository.js';
import type { UpsertOptions } from '../platform/database/bulk/upsert.js';
import { Repository } from '../platform/database/repository.js';

export const REFERENCE_TOPIC = 'reference';

@Injectable()
export class ReferenceRepository extends Repository {
  constructor(private readonly revision: DataRevisionRepository) {
    super();
  }

  async all(): Promise<ReferenceRow[]> {
    // Half of isd-history has neither an ICAO code nor a WBAN number, and so resolves nothing.
    const [{ rows }] = await this.manager.query<[{ rows: ReferenceRow[] | null }]>(`
      SELECT json_agg(content ORDER BY table_name, key) AS rows FROM reference_rows
      WHERE NOT (table_name = 'isdStations' AND key LIKE '%99999' AND content->>'icao' IS NULL)`);
    return rows ?? [];
  }

  /** A row replaces the one with its key. */
  async upsert(rows: readonly ReferenceRow[], { older }: UpsertOptions = {}): Promise<UpsertCounts> {
    if (rows.length === 0) return { stored: 0, duplicates: 0 };
    const distinct = new Map(rows.map((row) => [`${row.table} ${row.key}`, row]));
    const [{ stored }] = await this.manager.query<[{ stored: number }]>(
      `WITH written AS (
         INSERT INTO reference_rows (table_name, key, content)
         SELECT value->>'table', value->>'key', value FROM jsonb_array_elements($1)
         ON CONFLICT (table_name, key) DO UPDATE SET content = excluded.content
           WHERE $2 AND reference_rows.content <> excluded.content
         RETURNING 1)
       SELECT count(*) AS stored FROM written`,
      [JSON.stringify([...distinct.values()]), !older],
    );
    if (stored > 0) {
      await this.revision.in(this.transaction).raise('reference');
      await this.notify(REFERENCE_TOPIC);
    }
    return { stored, duplicates: rows.length - stored };
  }
}
