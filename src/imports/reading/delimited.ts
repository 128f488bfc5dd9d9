import type { TableRecord } from '../containers/part.js';

// CSV libraries either cannot keep up with the import or cannot say on which line each row stands.

export const DELIMITERS = [',', ';', '\t', '|'] as const;

const QUOTE = 34;
const SPACE = 32;
/** A quoted cell may hold line ends. Past this many, the quote is taken for a stray one. */
const MAX_LINES_PER_RECORD = 30;

/** The cells, or what is wrong with a quoted one. A quote inside an unquoted cell is text. */
export function splitCells(text: string, delimiter: string): string[] | 'unclosed' | 'malformed' {
  const cells: string[] = [];
  for (let start = 0; start <= text.length;) {
    let at = start;
    while (at < text.length && text.charCodeAt(at) === SPACE) at++;
    if (at === text.length || text.charCodeAt(at) !== QUOTE) {
      const end = text.indexOf(delimiter, at);
      cells.push(end < 0 ? text.slice(at) : text.slice(at, end));
      if (end < 0) break;
      start = end + 1;
      continue;
    }
    let close = text.indexOf('"', at + 1);
    let hasEscapes = false;
    for (; close >= 0 && text[close + 1] === '"'; hasEscapes = true) close = text.indexOf('"', close + 2);
    if (close < 0) return 'unclosed';
    const cell = text.slice(at + 1, close);
    cells.push(hasEscapes ? cell.replaceAll('""', '"') : cell);
    for (at = close + 1; text[at] === ' ';) at++;
    if (at < text.length && text[at] !== delimiter) return 'malformed';
    start = at + 1;
  }
  return cells;
}

/** A broken quote costs its own line and no other. */
export async function* delimitedRecords(
  batches: AsyncIterable<string[]> | Iterable<string[]>,
  delimiter: string,
): AsyncGenerator<TableRecord[]> {
  let lines: string[] = [];
  let firstLine = 1;

  /** The lines before this one have been searched for a closing quote. A file may open one on every line. */
  let searchedTo = 0;

  function continued(at: number): ReturnType<typeof joinLines> {
    const end = Math.min(lines.length, at + MAX_LINES_PER_RECORD);
    let last = Math.max(at + 1, searchedTo - firstLine);
    while (last < end && staysQuoted(lines[last]!, delimiter)) last++;
    searchedTo = firstLine + last;
    return last < end ? joinLines(lines.slice(at, last + 1), delimiter) : undefined;
  }

  function takeRecords(isAtEnd: boolean): TableRecord[] {
    const records: TableRecord[] = [];
    let at = 0;
    while (at < lines.length) {
      const [text, line] = [lines[at]!, firstLine + at];
      const cells = splitCells(text, delimiter);
      if (cells === 'unclosed' && !isAtEnd && lines.length - at < MAX_LINES_PER_RECORD) break;
      const joined = cells === 'unclosed' ? continued(at) : undefined;
      if (typeof cells !== 'string') records.push({ line, cells, text });
      else if (joined) records.push({ line, cells: joined.cells, text: joined.text });
      else records.push({ line, cells: [], text, problem: 'A quoted value is not closed properly' });
      at += joined?.lineCount ?? 1;
    }
    lines = lines.slice(at);
    firstLine += at;
    return records;
  }

  for await (const batch of batches) {
    if (batch.length === 0) continue;
    lines = lines.concat(batch);
    yield takeRecords(false);
  }
  yield takeRecords(true);
}

/** Whether a line that starts inside a quoted value also ends inside one. */
function staysQuoted(line: string, delimiter: string): boolean {
  return splitCells(`"${line}`, delimiter) === 'unclosed';
}

function joinLines(
  lines: string[],
  delimiter: string,
): { cells: string[]; text: string; lineCount: number } | undefined {
  const text = lines.join('\n');
  const cells = splitCells(text, delimiter);
  if (typeof cells === 'string') return undefined;
  // Two stray quotes would otherwise swallow the rows between them.
  const swallowsRow = cells.some(
    (cell) => cell.includes('\n') && cell.split(delimiter).length >= cells.length,
  );
  return swallowsRow ? undefined : { cells, text, lineCount: lines.length };
}
