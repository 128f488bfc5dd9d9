import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { codeOf, InputError, messageOf, TooLargeError } from '../../platform/errors.js';
import { ImportsSettings } from '../imports.settings.js';
import { formatMegabytes, HARMLESS_BYTES, MAX_UNPACKING_RATIO } from '../limits.js';

/** Opens the same bytes afresh each time. */
export type Bytes = () => AsyncIterable<Buffer>;

export async function headOf(chunks: AsyncIterable<Buffer>, size: number): Promise<Buffer> {
  let head = Buffer.alloc(0);
  for await (const chunk of chunks) {
    head = Buffer.concat([head, chunk]);
    if (head.length >= size) break;
  }
  return head.subarray(0, size);
}

/** Passes chunks on, and calls `check` with the size so far. */
export async function* checked(
  chunks: AsyncIterable<Buffer>,
  check: (size: number) => void,
): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of chunks) {
    check((size += chunk.length));
    yield chunk;
  }
}

export function checkFileSize(size: number, { fileBytes }: ImportsSettings): void {
  if (size <= fileBytes) return;
  throw new TooLargeError(
    `The file is larger than the limit of ${formatMegabytes(fileBytes)} (FLIGHTCAST_MAX_FILE_MB)`,
  );
}

export function checkUnpackedSize(
  size: number,
  packedSize: number,
  { unpackedBytes }: ImportsSettings,
): void {
  if (size > unpackedBytes) {
    const limit = formatMegabytes(unpackedBytes);
    throw new TooLargeError(
      `The file unpacks to more than the limit of ${limit} (FLIGHTCAST_MAX_UNPACKED_MB)`,
    );
  }
  if (size > HARMLESS_BYTES && size > packedSize * MAX_UNPACKING_RATIO) {
    throw new TooLargeError(
      `The file unpacks to more than the limit of ${MAX_UNPACKING_RATIO} times its size`,
    );
  }
}

export async function* gunzipped(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    // A failure at either end destroys the result, and so surfaces here.
    yield* pipeline(chunks, createGunzip({ chunkSize: 1 << 16 }), () => undefined);
  } catch (error) {
    throw codeOf(error)?.startsWith('Z_') ? damaged('gzip', error) : error;
  }
}

export function damaged(container: string, cause: unknown): InputError {
  if (cause instanceof InputError) return cause;
  return new InputError(`The ${container} file is damaged or cut short (${messageOf(cause)})`);
}
