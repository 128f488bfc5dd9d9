import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';
import type { Month } from './month.js';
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

  async markDone(source: Source, month: Month, parts: string[]): Promise<void> {
    await this.manager.query(
      'INSERT INTO downloads (source, month, part) SELECT $1, $2, unnest($3::text[]) ON CONFLICT DO NOTHING',
      [source, month, parts],
    );
  }
}
