import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';

const SNIFFED_BYTES = 512;

/** UTF-16 and UTF-32, by the byte-order mark or by where the zero bytes of Latin letters fall. */
function wideEncodingOf(head: Buffer): 'utf-16le' | 'utf-16be' | 'utf-32le' | 'utf-32be' | undefined {
  const start = head.toString('hex', 0, 4);
  if (start === 'fffe0000') return 'utf-32le';
  if (start === '0000feff') return 'utf-32be';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const sample = head.subarray(0, SNIFFED_BYTES);
  const zeroShare = (parity: number) =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length / (sample.length / 2);
  if (zeroShare(1) > 0.7 && zeroShare(0) < 0.1) return 'utf-16le';
  return zeroShare(0) > 0.7 && zeroShare(1) < 0.1 ? 'utf-16be' : undefined;
}

/** Files that were pasted together mix UTF-8 and Windows-1252, so each run of non-ASCII bytes is decoded by itself. */
function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString('utf8');
  return bytes.toString('latin1').replace(/[\x80-\xff]+/g, (characters) => {
    const run = Buffer.from(characters, 'latin1');
    return isUtf8(run) ? run.toString('utf8') : iconv.decode(run, 'windows-1252');
  });
}

function withoutUtf8Mark(bytes: Buffer): Buffer {
  return bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
}

/** Text as editors and spreadsheets save it: UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark. */
export function decodeText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const wide = wideEncodingOf(buffer);
  return wide ? iconv.decode(buffer, wide) : decodeNarrow(withoutUtf8Mark(buffer));
}

/** As `decodeText`, for a stream. */
export async function* decodeStream(chunks: AsyncIterable<Buffer>): AsyncGenerator<string> {
  let held: Buffer = Buffer.alloc(0);
  let decoder: ReturnType<typeof iconv.getDecoder> | 'narrow' | undefined;
  for await (const chunk of chunks) {
    held = held.length === 0 ? chunk : Buffer.concat([held, chunk]);
    if (!decoder) {
      if (held.length < SNIFFED_BYTES) continue;
      const wide = wideEncodingOf(held);
      decoder = wide ? iconv.getDecoder(wide) : 'narrow';
      held = withoutUtf8Mark(held);
    }
    const end = decoder === 'narrow' ? endOfWholeCharacters(held) : held.length;
    yield decoder === 'narrow' ? decodeNarrow(held.subarray(0, end)) : decoder.write(held);
    held = held.subarray(end);
  }
  if (!decoder) yield decodeText(held);
  else yield decoder === 'narrow' ? decodeNarrow(held) : (decoder.end() ?? '');
}

/** Where to cut so that no UTF-8 sequence is split: before a lead byte among the last three. */
function endOfWholeCharacters(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes[at]! >= 0xc0) return at;
  }
  return bytes.length;
}
