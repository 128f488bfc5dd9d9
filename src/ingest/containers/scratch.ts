import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { pipeline } from 'node:stream/promises';

/** A private temporary folder. Its files get our names, never a user's. */
export class Scratch {
  private count = 0;

  private constructor(private readonly folder: string) {}

  static async create(): Promise<Scratch> {
    return new Scratch(await mkdtemp(path.join(tmpdir(), 'flightcast-')));
  }

  static async use<Result>(work: (scratch: Scratch) => Promise<Result>): Promise<Result> {
    const scratch = await Scratch.create();
    return work(scratch).finally(() => scratch.remove());
  }

  newPath(): string {
    return path.join(this.folder, `file${++this.count}`);
  }

  async save(chunks: AsyncIterable<Buffer>): Promise<string> {
    const file = this.newPath();
    await pipeline(chunks, createWriteStream(file));
    return file;
  }

  remove(): Promise<void> {
    return rm(this.folder, { recursive: true, force: true });
  }
}
