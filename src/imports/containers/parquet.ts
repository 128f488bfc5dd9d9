import { ImportsSettings } from '../imports.settings.js';
import { checkUnpackedSize, damaged } from './bytes.js';
import { openDuckDb } from './duckdb.js';
import type { TableRecord } from './part.js';

/** The column names as line 0, then each row with its values as text. */
export async function* parquetRecords(file: string, limits: ImportsSettings): AsyncGenerator<TableRecord[]> {
  const database = await openDuckDb();
  try {
    const result = await database.connection.stream('SELECT COLUMNS(*)::VARCHAR FROM read_parquet($1)', [
      file,
    ]);
    yield [{ line: 0, cells: result.columnNames() }];
    let [line, size] = [0, 0];
    for await (const rows of result.yieldRows()) {
      const records = rows.map((row) => ({
        line: ++line,
        cells: row.map((value) => (value as string | null) ?? ''),
      }));
      for (const { cells } of records) for (const cell of cells) size += cell.length + 1;
      // Parquet stores a repeated value once, so its ratio says nothing.
      checkUnpackedSize(size, Infinity, limits);
      yield records;
    }
    // A streamed result that fails halfway simply ends.
    const count = await database.connection.runAndReadAll('SELECT count(*) FROM read_parquet($1)', [file]);
    if (Number(count.value(0, 0)) !== line) throw new Error(`it cannot be read past row ${line}`);
  } catch (error) {
    if (error instanceof Error) error.message = error.message.split('\n')[0]!.replaceAll(file, 'file');
    throw damaged('Parquet', error);
  } finally {
    database.close();
  }
}
