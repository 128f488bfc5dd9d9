import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import { constants, gunzip, gzip } from 'node:zlib';
import { Injectable } from '@nestjs/common';
import { Repository } from '../platform/database/repository.js';
import { isCompressed } from './containers/unpack.js';
import { MEGABYTE } from './limits.js';

const PIECE_BYTES = 4 * MEGABYTE;

/** Imported files, byte for byte, in compressed pieces under their hash. */
@Injectable()
export class OriginalRepository extends Repository {
  async keep(sha256: string, file: string): Promise<void> {
    const kept = await this.manager.query<unknown[]>(
      'SELECT FROM import_originals WHERE sha256 = $1 LIMIT 1',
      [sha256],
    );
    if (kept.length > 0) return;
    const gzipped = !(await isCompressed(() => createReadStream(file)));
    let position = 0;
    for await (const piece of createReadStream(file, {
      highWaterMark: PIECE_BYTES,
    }) as AsyncIterable<Buffer>) {
      const bytes = gzipped ? await promisify(gzip)(piece, { level: constants.Z_BEST_SPEED }) : piece;
      await this.manager.query(
        'INSERT INTO import_originals (sha256, position, gzipped, bytes) VALUES ($1, $2, $3, $4)',
        [sha256, position++, gzipped, bytes],
      );
    }
  }

  async *read(sha256: string): AsyncGenerator<Buffer> {
    for (let position = 0; ; position++) {
      const [piece] = await this.manager.query<{ gzipped: boolean; bytes: Buffer }[]>(
        'SELECT gzipped, bytes FROM import_originals WHERE sha256 = $1 AND position = $2',
        [sha256, position],
      );
      if (!piece) return;
      yield piece.gzipped ? await promisify(gunzip)(piece.bytes) : piece.bytes;
    }
  }

  async delete(sha256: string): Promise<void> {
    await this.manager.query('DELETE FROM import_originals WHERE sha256 = $1', [sha256]);
  }
}
