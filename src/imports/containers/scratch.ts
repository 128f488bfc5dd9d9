import { createWriteStream } from 'node:fs';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';
import { nameFullDisk } from '../../platform/disk.js';
import { TemporaryFolder } from '../../platform/temporary-folder.js';

/** A private temporary folder. Its files get our names, never a user's. */
export class Scratch {
  private count = 0;

  private constructor(readonly folder: TemporaryFolder) {}

  static async create(): Promise<Scratch> {
    return new Scratch(await TemporaryFolder.create());
  }

  static async use<Result>(work: (scratch: Scratch) => Promise<Result>): Promise<Result> {
    const scratch = await Scratch.create();
    return work(scratch).finally(() => scratch.remove());
  }

  newPath(): string {
    return path.join(this.folder.path, `file${++this.count}`);
  }

  async save(chunks: AsyncIterable<Buffer>): Promise<string> {
    const file = this.newPath();
    await pipeline(chunks, createWriteStream(file)).catch(nameFullDisk(this.folder.place));
    return file;
  }

  remove(): Promise<void> {
    return this.folder.remove();
  }
}
