import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import yauzl from 'yauzl';
import { InputError, TooLargeError } from '../../platform/errors.js';
import { MAX_ARCHIVE_ENTRIES } from '../limits.js';
import { type Bytes, damaged } from './bytes.js';

export interface ZipEntry {
  name: string;
  /** As declared. An entry that turns out larger fails when read. */
  size: number;
  bytes: Bytes;
}

const openZip = promisify<string, yauzl.Options, yauzl.ZipFile>(yauzl.open);

/** The files in an archive. Nothing is extracted, and no handle stays open between reads. */
export async function zipEntries(file: string): Promise<ZipEntry[]> {
  const entries: yauzl.Entry[] = [];
  try {
    const zip = await openZip(file, { lazyEntries: true });
    if (zip.entryCount > MAX_ARCHIVE_ENTRIES) {
      zip.close();
      throw new TooLargeError(`The zip file has more than the limit of ${MAX_ARCHIVE_ENTRIES} entries`);
    }
    await new Promise((resolve, reject) => {
      zip.on('entry', (entry: yauzl.Entry) => {
        entries.push(entry);
        zip.readEntry();
      });
      zip.on('end', resolve).on('error', reject).readEntry();
    });
  } catch (error) {
    throw damaged('zip', error);
  }
  if (entries.some((entry) => entry.isEncrypted()))
    throw new InputError('The zip file has a password. Unpack it first.');
  if (new Set(entries.map(({ fileName }) => fileName)).size < entries.length) {
    throw new InputError('The zip file has two entries of one name');
  }
  return entries
    .filter(({ fileName }) => !fileName.endsWith('/'))
    .map((entry) => ({
      name: entry.fileName,
      size: entry.uncompressedSize,
      bytes: () => readEntry(file, entry),
    }));
}

async function* readEntry(file: string, entry: yauzl.Entry): AsyncGenerator<Buffer> {
  const zip = await openZip(file, { lazyEntries: true, autoClose: false });
  try {
    const stream = await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry);
    let checksum = 0;
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      checksum = crc32(chunk, checksum);
      yield chunk;
    }
    if (checksum !== entry.crc32) throw new Error(`${entry.fileName} fails its checksum`);
  } catch (error) {
    throw damaged('zip', error);
  } finally {
    zip.close();
  }
}
