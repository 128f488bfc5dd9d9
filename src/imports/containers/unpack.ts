import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError, TooLargeError } from '../../platform/errors.js';
import { ImportsSettings } from '../imports.settings.js';
import { MAX_ARCHIVE_ENTRIES, MAX_CONTAINER_DEPTH } from '../limits.js';
import { type Bytes, checkFileSize, checkUnpackedSize, gunzipped, headOf } from './bytes.js';
import { parquetRecords } from './parquet.js';
import type { Part } from './part.js';
import type { Scratch } from './scratch.js';
import { isWorkbook, sheetsOf } from './xlsx.js';
import { zipEntries } from './zip.js';

/** First bytes in hexadecimal. */
const SIGNATURES = { gzip: /^1f8b/, zip: /^504b0(304|506)/, parquet: /^50415231/ };
const UNREADABLE: [RegExp, string][] = [
  [/^d0cf11e0/, 'This is an old .xls workbook, or one with a password. Save it as .xlsx or CSV.'],
  [
    /^(425a683|fd377a58|377abcaf|28b52ffd|52617221)/,
    'Only gzip and zip are unpacked. Unpack this file first.',
  ],
  [/^.{514}7573746172/, 'This is a tar archive. Unpack it first.'],
];
const SIGNATURE_BYTES = 262;

/** What comes along with data in folders and archives: hidden and lock files, and documentation. */
const NOT_DATA =
  /(^|[/\\])(\.(?![/\\])|__MACOSX|~\$|(readme|licen[cs]e)[^/\\]*$|thumbs\.db$|desktop\.ini$)|\.(md|html?|pdf)$/i;

export function isNotData(relativePath: string): boolean {
  return NOT_DATA.test(relativePath);
}

export async function isCompressed(bytes: Bytes): Promise<boolean> {
  const signature = (await headOf(bytes(), 4)).toString('hex');
  return Object.values(SIGNATURES).some((pattern) => pattern.test(signature));
}

/** Takes off gzip and zip, telling them by their content. */
export async function unpack(file: string, scratch: Scratch, limits: ImportsSettings): Promise<Part[]> {
  const { size: fileSize } = await stat(file);
  checkFileSize(fileSize, limits);
  const checkSize = (size: number) => checkUnpackedSize(size, fileSize, limits);
  let unpackedSize = 0;
  let entryCount = 0;
  const countEntries = ({ length }: unknown[]) => {
    if ((entryCount += length) <= MAX_ARCHIVE_ENTRIES) return;
    throw new TooLargeError(
      `The file has more than the limit of ${MAX_ARCHIVE_ENTRIES} entries or sheets in all`,
    );
  };

  async function partsOf(bytes: Bytes, member: string, depth: number): Promise<Part[]> {
    if (depth > MAX_CONTAINER_DEPTH)
      throw new InputError(`Archives are nested more than ${MAX_CONTAINER_DEPTH} deep`);
    const signature = (await headOf(bytes(), SIGNATURE_BYTES)).toString('hex');
    const advice = UNREADABLE.find(([pattern]) => pattern.test(signature))?.[1];
    if (advice) throw new InputError(advice);
    if (SIGNATURES.gzip.test(signature)) {
      // Gzip declares no size, so it is unpacked once just to measure it. That is far quicker than parsing a zip
      // bomb.
      for await (const { length } of gunzipped(bytes())) checkSize((unpackedSize += length));
      return partsOf(() => gunzipped(bytes()), member, depth + 1);
    }
    if (SIGNATURES.parquet.test(signature)) {
      // Always a copy, since DuckDB would read a user's file name as a pattern.
      const copy = await scratch.save(bytes());
      return [{ type: 'parquet', member, records: () => parquetRecords(copy, limits) }];
    }
    if (!SIGNATURES.zip.test(signature)) return [{ type: 'text', member, bytes }];

    const entries = await zipEntries(depth === 0 ? file : await scratch.save(bytes()));
    checkSize((unpackedSize += entries.reduce((sum, { size }) => sum + size, 0)));
    const memberOf = (name: string, siblings: unknown[]) =>
      siblings.length === 1 ? member : [member, name].filter(Boolean).join('/');
    if (isWorkbook(entries)) {
      const sheets = await sheetsOf(entries, checkSize);
      // The workbook itself may have been counted as an entry.
      countEntries(sheets.slice(1));
      return sheets.map(({ name, records }) => ({ type: 'sheet', member: memberOf(name, sheets), records }));
    }
    const dataEntries = entries.filter(({ name }) => !isNotData(name));
    countEntries(dataEntries);
    const parts: Part[] = [];
    for (const entry of dataEntries) {
      parts.push(...(await partsOf(entry.bytes, memberOf(entry.name, dataEntries), depth + 1)));
    }
    return parts;
  }

  const parts = await partsOf(() => createReadStream(file), '', 0);
  if (parts.length === 0) throw new InputError('The archive holds no data file');
  return parts;
}
