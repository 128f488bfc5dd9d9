import { TooLargeError } from '../../platform/errors.js';
import { MAX_LINE_LENGTH } from '../limits.js';

/** The radio teletype's CR CR LF, still found in weather bulletins, is one line end. */
const LINE_END = /\r{0,2}\n|\r/;

export function splitLines(text: string): string[] {
  return text.includes('\r') ? text.split(LINE_END) : text.split('\n');
}

/** Lines without their ends, in batches. */
export async function* lineBatches(pieces: AsyncIterable<string>): AsyncGenerator<string[]> {
  let rest = '';
  let count = 0;
  for await (const piece of pieces) {
    const text = rest + piece;
    // Whether CR ends a line by itself shows only in the next piece.
    const heldBack = /\r{0,2}$/.exec(text.slice(-2))![0];
    const lines = splitLines(text.slice(0, text.length - heldBack.length));
    const tooLong = lines.findIndex(({ length }) => length > MAX_LINE_LENGTH);
    if (tooLong >= 0) throw lineTooLong(count + tooLong + 1);
    rest = lines.pop()! + heldBack;
    count += lines.length;
    yield lines;
  }
  // DOS programs end a file with Ctrl-Z.
  const last = rest.replace(/\r+$/, '');
  if (last !== '' && last !== '\x1a') yield [last];
}

export function lineTooLong(line: number): TooLargeError {
  return new TooLargeError(`Line ${line} is longer than the limit of ${MAX_LINE_LENGTH} characters`);
}
