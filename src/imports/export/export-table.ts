import { formatInstant } from '../../aviation/instant.js';
import { csvLine, type CsvValue } from '../../platform/csv.js';

export type ColumnType = 'text' | 'integer' | 'number' | 'boolean' | 'instant';

/** Data on its way out. Null and NaN are unknown, and an instant is milliseconds since 1970. */
export interface ExportTable {
  columns: readonly { name: string; type: ColumnType }[];
  batches: AsyncIterable<CsvValue[][]> | Iterable<CsvValue[][]>;
}

export async function* csvPieces({ columns, batches }: ExportTable): AsyncGenerator<string> {
  yield csvLine(columns.map(({ name }) => name));
  const written = (value: CsvValue, at: number) =>
    columns[at]!.type === 'instant' && Number.isFinite(value) ? formatInstant(value as number) : value;
  for await (const rows of batches) yield rows.map((row) => csvLine(row.map(written))).join('');
}
