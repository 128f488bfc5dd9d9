import { createReadStream } from 'node:fs';
import type { DuckDBAppender } from '@duckdb/node-api';
import type { CsvValue } from '../../platform/csv.js';
import { nameFullDisk } from '../../platform/disk.js';
import { openDuckDb } from '../containers/duckdb.js';
import { Scratch } from '../containers/scratch.js';
import type { ColumnType, ExportTable } from './export-table.js';

const SQL_TYPES: Record<ColumnType, string> = {
  text: 'VARCHAR',
  integer: 'INTEGER',
  number: 'DOUBLE',
  boolean: 'BOOLEAN',
  instant: 'DOUBLE',
};

/** The table as a Parquet file. Its rows wait on disk, so its size does not matter. */
export async function* parquetPieces(table: ExportTable): AsyncGenerator<Buffer> {
  const scratch = await Scratch.create();
  try {
    const file = scratch.newPath();
    await writeParquet(table, file, scratch.newPath()).catch(nameFullDisk(scratch.folder.place));
    yield* createReadStream(file);
  } finally {
    await scratch.remove();
  }
}

async function writeParquet(
  { columns, batches }: ExportTable,
  file: string,
  databaseFile: string,
): Promise<void> {
  const database = await openDuckDb(databaseFile);
  const { connection } = database;
  try {
    await connection.run(
      `CREATE TABLE exported (${columns.map(({ type }, at) => `c${at} ${SQL_TYPES[type]}`).join()})`,
    );
    const appender = await connection.createAppender('exported');
    for await (const rows of batches) {
      for (const row of rows) {
        columns.forEach(({ type }, at) => append(appender, type, row[at]));
        appender.endRow();
      }
    }
    appender.closeSync();
    const selected = columns.map(({ name, type }, at) => {
      const value = type === 'instant' ? `make_timestamptz(c${at}::BIGINT * 1000)` : `c${at}`;
      return `${value} AS "${name.replaceAll('"', '""')}"`;
    });
    await connection.run(`COPY (SELECT ${selected.join()} FROM exported) TO $1 (FORMAT parquet)`, [file]);
  } finally {
    database.close();
  }
}

function append(appender: DuckDBAppender, type: ColumnType, value: CsvValue): void {
  if (value == null || Number.isNaN(value)) appender.appendNull();
  else if (type === 'text') appender.appendVarchar(String(value));
  else if (type === 'boolean') appender.appendBoolean(Boolean(value));
  else if (type === 'integer') appender.appendInteger(Number(value));
  else appender.appendDouble(Number(value));
}
