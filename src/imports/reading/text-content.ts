import { decodeStream } from '../../platform/text.js';
import type { Bytes } from '../containers/bytes.js';
import type { JsonFormat, TextFormat } from '../formats/format.js';
import { RowError } from '../formats/row-error.js';
import { type Content, rejectOrThrow } from './content.js';
import { jsonItems } from './json-items.js';
import { lineBatches } from './lines.js';

export function textContent(format: TextFormat, bytes: Bytes): Content {
  return {
    format,
    async *read(context) {
      const reader = format.open(context);
      let line = 0;
      for await (const batch of lineBatches(decodeStream(bytes()))) {
        for (const text of batch) {
          try {
            reader.read(text, ++line);
          } catch (error) {
            rejectOrThrow(error, context.output, line, text);
          }
        }
        yield line;
      }
      reader.end?.();
      yield line;
    },
  };
}

export function jsonContent(format: JsonFormat, bytes: Bytes): Content {
  return {
    format,
    async *read(context) {
      const reader = format.open(context);
      let line = 0;
      for await (const batch of jsonItems(decodeStream(bytes()))) {
        for (const item of batch) {
          line = item.line;
          try {
            const value = parseItem(item.text);
            if (value === undefined) throw new RowError('The item is not valid JSON');
            reader.read(value, line);
          } catch (error) {
            rejectOrThrow(error, context.output, line, item.text);
          }
        }
        yield line;
      }
      reader.end?.();
      yield line;
    },
  };
}

/** Undefined if it is not JSON. */
export function parseItem(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
