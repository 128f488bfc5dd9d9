import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import type { DeletableKind } from '../../platform/changes/deletion.repository.js';
import { Repository } from '../../platform/database/repository.js';
import { type Month, monthAt } from './month.js';
import type { WeatherSource } from './sources.js';

type Source = WeatherSource | 'bts-flights' | 'bts-airlines';

/** The part name for a source that has one file for a whole month. */
export const WHOLE = '';

/** What has been fetched and imported, so that no service is asked for it twice. */
@Injectable()
export class DownloadRepository extends Repository {
  async doneParts(source: Source, month: Month): Promise<Set<string>> {
    const rows = await this.manager.query<{ part: string }[]>(
      'SELECT part FROM downloads WHERE source = $1 AND month = $2',
      [source, month],
    );
    return new Set(rows.map(({ part }) => part));
  }

  async markDone(source: Source, month: Month, parts: string[], importId?: number): Promise<void> {
    await this.manager.query(
      'INSERT INTO downloads (source, month, part, import_id) SELECT $1, $2, unnest($3::text[]), $4 ON CONFLICT DO NOTHING',
      [source, month, parts, importId],
    );
  }

  /** Lets the months that the period touches be fetched again. */
  async forget(kind: DeletableKind, { from, to }: Period): Promise<void> {
    const sources: Source[] = kind === 'flights' ? ['bts-flights'] : ['iem-observations', 'iem-forecasts'];
    await this.manager.query('DELETE FROM downloads WHERE source = ANY($1) AND month BETWEEN $2 AND $3', [
      sources,
      monthAt(from),
      monthAt(to - 1),
    ]);
  }
}
