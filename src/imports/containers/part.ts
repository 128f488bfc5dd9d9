import type { Bytes } from './bytes.js';

/** One row of a table before it is read. */
export interface TableRecord {
  /** In the text, the sheet, or among Parquet's rows, from 1. */
  line: number;
  cells: string[];
  /** As in the file, where that is text. */
  text?: string;
  /** Why it could not be split into cells. */
  problem?: string;
}

/** Opens the same records afresh each time. They come in batches. */
export type Records = () => AsyncIterable<TableRecord[]>;

/** What is left of a file when its containers are taken off: text, a sheet, or a Parquet table. */
export type Part = {
  /** Where in the file it is; empty if the file holds nothing else. */ member: string;
} & ({ type: 'text'; bytes: Bytes } | { type: 'sheet' | 'parquet'; records: Records });
