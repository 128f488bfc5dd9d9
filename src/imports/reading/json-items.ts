import { InputError } from '../../platform/errors.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import { lineTooLong } from './lines.js';

export interface JsonItem {
  line: number;
  text: string;
}

/** The objects of a JSON array, or of a file with one after another, in batches and not yet parsed. */
export async function* jsonItems(
  pieces: AsyncIterable<string> | Iterable<string>,
): AsyncGenerator<JsonItem[]> {
  let item: JsonItem | undefined;
  let [line, depth, openArrays] = [1, 0, 0];
  let [isInString, isEscaped] = [false, false];
  for await (const piece of pieces) {
    const items: JsonItem[] = [];
    let start = 0;
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at]!;
      if (character === '\n') line++;
      if (isInString) {
        isInString = isEscaped || character !== '"';
        isEscaped = !isEscaped && character === '\\';
      } else if (character === '{') {
        if (depth++ === 0) [item, start] = [{ line, text: '' }, at];
      } else if (!item) {
        if (character === '[' || character === ']') openArrays += character === '[' ? 1 : -1;
        else if (!/[\s,]/.test(character))
          throw new InputError(`Line ${line} is not part of a JSON list of objects`);
      } else if (character === '"') {
        isInString = true;
      } else if (character === '}' && --depth === 0) {
        items.push({ line: item.line, text: item.text + piece.slice(start, at + 1) });
        item = undefined;
      }
    }
    if (item) item.text += piece.slice(start);
    if (item && item.text.length > MAX_LINE_LENGTH) throw lineTooLong(item.line);
    yield items;
  }
  if (item || openArrays !== 0) throw new InputError(`The JSON is cut short at line ${line}`);
}
