import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import copyStreams from 'pg-copy-streams';
import type { Instant } from '../../../aviation/instant.js';
import type { BulkKind } from '../../changes/data-changes.service.js';
import { CopyReader, CopyWriter } from './binary-copy.js';

/** How one kind of row is stored. `encode` and `decode` follow the order of `columns`. */
export interface BulkTable<Row> {
  name: BulkKind;
  /** The partitioning time, then the place that readers filter by, then the rest of the primary key. */
  keyColumns: readonly [time: string, place: string, ...rest: string[]];
  /** The key columns come first. */
  columns: readonly string[];
  keyOf(row: Row): [time: Instant, place: string, ...rest: string[]];
  encode(row: Row, writer: CopyWriter): void;
  decode(reader: CopyReader): Row;
}

/** A table in which two rows with the same key become one. */
export interface MergingTable<Row> extends BulkTable<Row> {
  /** One row from two with the same key. */
  merge(earlier: Row, later: Row): Row;
}

/** The table with its `import_id` column, which readers of reports have no use for. It writes `importId` there. */
export function withImportId<Row>(table: BulkTable<Row>, importId: number | null = null): BulkTable<Row> {
  return {
    ...table,
    columns: [...table.columns, 'import_id'],
    encode(row, writer) {
      table.encode(row, writer);
      writer.integer(importId);
    },
    decode: (reader) => ({ ...table.decode(reader), importId: reader.integer() }),
  };
}

export function encodeRows<Row>(table: BulkTable<Row>, rows: readonly Row[]): Buffer {
  const writer = new CopyWriter();
  for (const row of rows) {
    writer.row(table.columns.length);
    table.encode(row, writer);
  }
  return writer.finish();
}

export async function copyIn(client: pg.ClientBase, target: string, encoded: Buffer): Promise<void> {
  await pipeline([encoded], client.query(copyStreams.from(`COPY ${target} FROM STDIN (FORMAT binary)`)));
}

/** `select` gives the table's columns in order. COPY takes no parameters, so its values must be escaped. */
export async function copyOut<Row>(
  client: pg.ClientBase,
  table: BulkTable<Row>,
  select: string,
): Promise<Row[]> {
  const chunks: Buffer[] = [];
  for await (const chunk of client.query(copyStreams.to(`COPY (${select}) TO STDOUT (FORMAT binary)`))) {
    chunks.push(chunk as Buffer);
  }
  const reader = new CopyReader(Buffer.concat(chunks));
  const rows: Row[] = [];
  while (reader.nextRow()) rows.push(table.decode(reader));
  return rows;
}
