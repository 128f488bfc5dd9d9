import { DAY } from '../../aviation/instant.js';
import { TooLargeError } from '../../platform/errors.js';
import { formatMegabytes, MAX_LINE_LENGTH, MEGABYTE } from '../limits.js';
import type { Records, TableRecord } from './part.js';
import { readXml, scanXml, type XmlHandler } from './xml.js';
import type { ZipEntry } from './zip.js';

// Workbook libraries hold a whole sheet in memory, and a month of flights takes gigabytes there. This streams.

interface Workbook {
  sharedTexts: string[];
  /** By a cell's style number. */
  isDateStyle: boolean[];
  /** The day that dates count from. */
  epoch: number;
  /** Throws if a sheet may not hold this many characters. A shared text counts at each cell that shows it. */
  checkSize: (size: number) => void;
}

const WORKBOOK = 'xl/workbook.xml';
const SHARED_TEXTS = 'xl/sharedStrings.xml';
const MAX_SHARED_TEXT_BYTES = 128 * MEGABYTE;
const MAX_COLUMNS = 1024;
// Excel's own limits.
const MAX_ROWS = 1_048_576;
const MAX_FORMAT_LENGTH = 255;
const BUILT_IN_DATE_FORMAT = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

export function isWorkbook(entries: ZipEntry[]): boolean {
  return entries.some(({ name }) => name === WORKBOOK);
}

export async function sheetsOf(
  entries: ZipEntry[],
  checkSize: Workbook['checkSize'],
): Promise<{ name: string; records: Records }[]> {
  const entryAt = (path: string) => entries.find(({ name }) => name === path);
  const read = async (path: string, handler: XmlHandler) => {
    const entry = entryAt(path);
    if (entry) await readXml(entry.bytes(), handler);
  };
  if ((entryAt(SHARED_TEXTS)?.size ?? 0) > MAX_SHARED_TEXT_BYTES) {
    throw new TooLargeError(
      `The workbook has more than ${formatMegabytes(MAX_SHARED_TEXT_BYTES)} of text. Save it as CSV.`,
    );
  }
  const workbook: Workbook = { sharedTexts: [], isDateStyle: [], epoch: Date.UTC(1899, 11, 30), checkSize };
  const taken = new Set<ZipEntry>();
  const paths = new Map<string | undefined, string>();
  const sheets: { name: string; records: Records }[] = [];
  await read('xl/_rels/workbook.xml.rels', {
    open: (_, { Id, Target = '' }) =>
      paths.set(Id, Target.startsWith('/') ? Target.slice(1) : `xl/${Target}`),
  });
  await read(WORKBOOK, {
    open(tag, attributes) {
      if (/^(1|true)$/.test(attributes.date1904 ?? '')) workbook.epoch = Date.UTC(1904, 0, 1);
      if (tag !== 'sheet') return;
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      const entry = entryAt(paths.get(id) ?? '');
      if (!entry) return;
      if (taken.has(entry)) throw new Error(`two sheets are both ${entry.name}`);
      taken.add(entry);
      sheets.push({ name: attributes.name ?? '', records: () => sheetRecords(entry, workbook) });
    },
  });
  await read(SHARED_TEXTS, sharedTextHandler(workbook));
  await read('xl/styles.xml', styleHandler(workbook));
  return sheets;
}

function sharedTextHandler({ sharedTexts }: Workbook): XmlHandler {
  let runs = '';
  return {
    close(tag, text) {
      if (tag === 't') runs += text;
      if (tag !== 'si') return;
      sharedTexts.push(runs);
      runs = '';
    },
  };
}

function styleHandler({ isDateStyle }: Workbook): XmlHandler {
  const customFormats = new Map<string, boolean>();
  let isInCellStyles = false;
  return {
    open(tag, { numFmtId = '', formatCode = '' }) {
      if (tag === 'numFmt')
        customFormats.set(
          numFmtId,
          /[ymdh]/i.test(formatCode.slice(0, MAX_FORMAT_LENGTH).replace(/"[^"]*"|\[[^\]]*]|\\./g, '')),
        );
      if (tag === 'cellXfs') isInCellStyles = true;
      if (tag === 'xf' && isInCellStyles)
        isDateStyle.push(customFormats.get(numFmtId) ?? BUILT_IN_DATE_FORMAT.test(numFmtId));
    },
  };
}

async function* sheetRecords(sheet: ZipEntry, workbook: Workbook): AsyncGenerator<TableRecord[]> {
  const records: TableRecord[] = [];
  let record: TableRecord = { line: 0, cells: [] };
  let cell: Record<string, string> = {};
  let value = '';
  let [sheetSize, rowStart] = [0, 0];
  const handler: XmlHandler = {
    open(tag, attributes) {
      if (tag === 'row')
        [record, rowStart] = [{ line: lineOf(attributes.r, record.line), cells: [] }, sheetSize];
      if (tag === 'c') [cell, value] = [attributes, ''];
    },
    close(tag, text) {
      if (tag === 'v' || tag === 't') value += text;
      if (tag === 'row') records.push(record);
      if (tag !== 'c' || (value === '' && cell.r)) return;
      const column = cell.r ? columnOf(cell.r) : record.cells.length;
      if (column >= MAX_COLUMNS)
        throw new TooLargeError(`Row ${record.line} has more than ${MAX_COLUMNS} columns`);
      if (column < 0) throw new Error(`a cell of row ${record.line} names no column`);
      for (; record.cells.length < column; sheetSize++) record.cells.push('');
      record.cells[column] = cellText(value, cell, workbook);
      workbook.checkSize((sheetSize += record.cells[column].length + 1));
      if (sheetSize - rowStart > MAX_LINE_LENGTH)
        throw new TooLargeError(
          `Row ${record.line} is longer than the limit of ${MAX_LINE_LENGTH} characters`,
        );
    },
  };
  yield* scanXml(sheet.bytes(), handler, () => records.splice(0));
}

/** A row that states no number, or one that cannot be right, follows the one before. */
function lineOf(stated: string | undefined, previous: number): number {
  const line = Number(stated);
  return Number.isInteger(line) && line > previous && line <= MAX_ROWS ? line : previous + 1;
}

/** 0 for `A1`, 27 for `AB7`. */
function columnOf(reference: string): number {
  let column = 0;
  for (let i = 0; reference.charCodeAt(i) >= 65; i++) column = column * 26 + reference.charCodeAt(i) - 64;
  return column - 1;
}

function cellText(
  value: string,
  { t: type = 'n', s: style }: Record<string, string>,
  workbook: Workbook,
): string {
  if (value === '') return value;
  if (type === 's') return workbook.sharedTexts[Number(value)] ?? '';
  if (type !== 'n') return value;
  // As text, 1.125 could be read as 1,125 with a thousands mark. A number cell cannot, and a fourth decimal rules
  // that out.
  if (!workbook.isDateStyle[Number(style)]) return /\.\d{3}$/.test(value) ? `${value}0` : value;
  const days = Number(value);
  if (!(days >= 0 && days < 100_000)) return value;
  const written = new Date(workbook.epoch + Math.round((days * DAY) / 1000) * 1000).toISOString();
  if (days === 1) return '24:00';
  return days < 1 ? written.slice(11, 19) : written.slice(0, 19);
}
