import { SaxesParser } from 'saxes';
import { TooLargeError } from '../../platform/errors.js';
import { decodeStream } from '../../platform/text.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import { damaged } from './bytes.js';

/** Tags come without their prefix. */
export interface XmlHandler {
  open?(tag: string, attributes: Record<string, string>): void;
  /** `text` is what stands between the last tag and this end tag. */
  close?(tag: string, text: string): void;
}

/** A workbook needs about ten levels, and the parser holds every open tag in memory. */
const MAX_DEPTH = 100;

/** Parses XML from a workbook, and after each chunk yields what `collect` gives. */
export async function* scanXml<Batch>(
  chunks: AsyncIterable<Buffer>,
  handler: XmlHandler,
  collect: () => Batch,
): AsyncGenerator<Batch> {
  const parser = new SaxesParser();
  const localName = (name: string) => name.slice(name.indexOf(':') + 1);
  let text = '';
  let lengthSinceTag = 0;
  let depth = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw new Error(`its tags are nested more than ${MAX_DEPTH} deep`);
    [text, lengthSinceTag] = ['', 0];
    handler.open?.(localName(name), attributes);
  });
  parser.on('text', (piece) => (text += piece));
  parser.on('cdata', (piece) => (text += piece));
  parser.on('closetag', ({ name }) => {
    depth--;
    handler.close?.(localName(name), text);
  });
  try {
    for await (const piece of decodeStream(chunks)) {
      lengthSinceTag += piece.length;
      parser.write(piece);
      if (lengthSinceTag > MAX_LINE_LENGTH)
        throw new TooLargeError(`A cell is longer than the limit of ${MAX_LINE_LENGTH} characters`);
      yield collect();
    }
    parser.close();
  } catch (error) {
    throw damaged('xlsx', error);
  }
}

export async function readXml(chunks: AsyncIterable<Buffer>, handler: XmlHandler): Promise<void> {
  const scan = scanXml(chunks, handler, () => undefined);
  while (!(await scan.next()).done);
}
