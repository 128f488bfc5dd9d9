import { randomUUID } from 'node:crypto';
import { type FileHandle, open, unlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { nameFullDisk, temporaryFolderDisk } from '../../platform/disk.js';
import type { RowBatch } from './run-history.js';

/** Feature rows that wait in a temporary file, so that they take no memory while models are fitted. */
export class RowSpool {
  private readonly index: (Omit<RowBatch, 'rows'> & { length: number })[] = [];

  private constructor(private readonly file: FileHandle) {}

  static async write(batches: AsyncIterable<RowBatch>, onBatch: (count: number) => void): Promise<RowSpool> {
    const name = path.join(tmpdir(), `flightcast-rows-${randomUUID()}`);
    const ifFull = nameFullDisk(temporaryFolderDisk());
    const spool = new RowSpool(await open(name, 'wx+', 0o600).catch(ifFull));
    try {
      // A file without a name is freed when it is closed, even if this process is killed.
      await unlink(name);
      for await (const { rows, ...batch } of batches) {
        await spool.file
          .appendFile(new Uint8Array(rows.buffer, rows.byteOffset, rows.byteLength))
          .catch(ifFull);
        spool.index.push({ ...batch, length: rows.length });
        onBatch(batch.count);
      }
      return spool;
    } catch (error) {
      await spool.close();
      throw error;
    }
  }

  /** Yields the batches in the order in which they were written, then closes the file. */
  async *drain(): AsyncGenerator<RowBatch> {
    try {
      let position = 0;
      for (const { length, ...batch } of this.index) {
        const rows = new Float32Array(length);
        const { bytesRead } = await this.file.read(rows, 0, rows.byteLength, position);
        if (bytesRead < rows.byteLength) throw new Error('The temporary file of feature rows is cut short');
        position += bytesRead;
        yield { ...batch, rows };
      }
    } finally {
      await this.close();
    }
  }

  close(): Promise<void> {
    return this.file.close();
  }
}
