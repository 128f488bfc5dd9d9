import { InputError } from '../../platform/errors.js';
import { decodeStream } from '../../platform/text.js';
import type { Bytes } from '../containers/bytes.js';
import type { Part, Records, TableRecord } from '../containers/part.js';
import { FLIGHT_FORMAT } from '../formats/flights/flight-format.js';
import { NEWS_FORMAT } from '../formats/flights/news-format.js';
import type { Format } from '../formats/format.js';
import { REFERENCE_FORMATS } from '../formats/reference/reference-formats.js';
import { quoted } from '../formats/row-error.js';
import { WEATHER_FORMATS } from '../formats/weather/index.js';
import { MAX_LINE_LENGTH } from '../limits.js';
import { Header } from '../tables/header.js';
import { type DecimalMark, decimalMarkOf } from '../tables/numbers.js';
import type { Content } from './content.js';
import { delimitedRecords, DELIMITERS } from './delimited.js';
import { jsonItems } from './json-items.js';
import { lineBatches, lineTooLong, splitLines } from './lines.js';
import { isBlank, TableContent } from './table-content.js';
import { jsonContent, parseItem, textContent } from './text-content.js';

const FORMATS: readonly Format[] = [...WEATHER_FORMATS, NEWS_FORMAT, FLIGHT_FORMAT, ...REFERENCE_FORMATS];

type TableForm = 'sheet' | 'parquet' | (typeof DELIMITERS)[number];

const SAMPLED_LINES = 500;
/** A sheet or a Parquet table may go on with empty rows almost for ever. */
const MAX_SCANNED_RECORDS = 10_000;
const MAX_LINES_ABOVE_HEADER = 50;

export class UnrecognisedError extends InputError {
  constructor(start: string) {
    super(
      start === ''
        ? 'The file is empty'
        : `The file is in no known format of flights, weather or reference tables. It starts with ${quoted(start)}`,
    );
  }
}

/** Tells the format from the start of the content. File names play no part. */
export async function recognise(part: Part): Promise<Content> {
  if (part.type === 'text') return recogniseText(part.bytes);
  const sample = await sampleOf(part.records);
  const content = recogniseTable(sample, part.records, part.type);
  if (!content) throw new UnrecognisedError(sample[0]?.cells.join() ?? '');
  return content;
}

async function recogniseText(bytes: Bytes): Promise<Content> {
  let head = '';
  for await (const piece of decodeStream(bytes())) {
    head += piece;
    if (head.length > MAX_LINE_LENGTH) break;
  }
  const json = await recogniseJson(head, bytes);
  if (json) return json;
  const lines = splitLines(head).slice(0, SAMPLED_LINES);
  if (lines[0]!.length > MAX_LINE_LENGTH) throw lineTooLong(1);
  for (const delimiter of DELIMITERS) {
    const sample = await sampleOf(() => delimitedRecords([lines], delimiter));
    const records = () => delimitedRecords(lineBatches(decodeStream(bytes())), delimiter);
    const table = recogniseTable(sample, records, delimiter);
    if (table) return table;
  }
  const start = lines.join('\n');
  const format = FORMATS.filter((each) => each.shape === 'text').find((each) => each.recognises(start));
  if (!format)
    throw new UnrecognisedError(
      start
        .trim()
        .split('\n')[0]!
        .replace(/\p{Cc}/gu, ' '),
    );
  return textContent(format, bytes);
}

async function recogniseJson(head: string, bytes: Bytes): Promise<Content | undefined> {
  if (!/^\s*(\[\s*)?\{\s*"/.test(head)) return undefined;
  for await (const [first] of jsonItems([head])) {
    if (!first) continue;
    const item = parseItem(first.text);
    if (item === undefined) throw new InputError(`The item on line ${first.line} is not valid JSON`);
    const format = FORMATS.filter((each) => each.shape === 'json').find((each) => each.recognises(item));
    return format && jsonContent(format, bytes);
  }
  return undefined;
}

function recogniseTable(sample: TableRecord[], records: Records, form: TableForm): Content | undefined {
  for (const [at, { cells, line }] of sample.slice(0, MAX_LINES_ABOVE_HEADER).entries()) {
    if (cells.length < 2) continue;
    const header = new Header(cells);
    const format = FORMATS.filter((each) => each.shape === 'table').find((each) => each.recognises(header));
    if (!format) continue;
    const rows = sample.slice(at + 1).map((record) => record.cells);
    const decimalMark = decimalMarkIn(rows) ?? (form === ',' || form === 'parquet' ? '.' : undefined);
    const isRagged = form === 'sheet' || dropsEmptyEnds(rows, header);
    return new TableContent(format, records, { header, headerLine: line, decimalMark, isRagged });
  }
  return undefined;
}

async function sampleOf(records: Records): Promise<TableRecord[]> {
  let sample: TableRecord[] = [];
  let seen = 0;
  for await (const batch of records()) {
    sample = sample.concat(batch.filter((record) => !isBlank(record)));
    if (sample.length >= SAMPLED_LINES || (seen += batch.length) >= MAX_SCANNED_RECORDS) break;
  }
  return sample.slice(0, SAMPLED_LINES);
}

function decimalMarkIn(rows: string[][]): DecimalMark {
  const marks = rows.flat().map(decimalMarkOf);
  const lead = marks.filter((mark) => mark === '.').length - marks.filter((mark) => mark === ',').length;
  if (lead === 0) return undefined;
  return lead > 0 ? '.' : ',';
}

function dropsEmptyEnds(rows: string[][], header: Header): boolean {
  const shortRows = rows.filter(({ length }) => length < header.width);
  return (
    shortRows.length > Math.max(2, rows.length / 2) && rows.every((cells) => cells.at(-1)?.trim() !== '')
  );
}
