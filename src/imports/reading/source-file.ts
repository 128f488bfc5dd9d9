import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { InputError } from '../../platform/errors.js';
import { MAX_JUNK_PARTS } from '../limits.js';

export interface Fingerprint {
  sha256: string;
  sizeBytes: number;
}

/** A file as it came. The entries of an archive and the sheets of a workbook share one. */
export class SourceFile {
  private known?: Fingerprint;
  private junkParts = 0;

  constructor(readonly path: string) {}

  async fingerprint(): Promise<Fingerprint> {
    if (this.known) return this.known;
    const hash = createHash('sha256');
    const stream = createReadStream(this.path, { highWaterMark: 1 << 20 });
    for await (const chunk of stream) hash.update(chunk as Buffer);
    return (this.known = { sha256: hash.digest('hex'), sizeBytes: stream.bytesRead });
  }

  countJunkPart(): void {
    this.junkParts++;
  }

  /** Set once the remaining parts are not worth reading. Many small parts would get round the limits on one. */
  get refusal(): InputError | undefined {
    if (this.junkParts < MAX_JUNK_PARTS) return undefined;
    return new InputError(
      `It and the rest of the archive were not read, since ${MAX_JUNK_PARTS} files before it are full of bad rows or empty lines. Import them separately.`,
    );
  }
}
