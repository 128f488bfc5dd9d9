import { isDeepStrictEqual } from 'node:util';
import type pg from 'pg';
import { codeOf } from '../../errors.js';
import {
  type BulkTable,
  copyIn,
  copyOut,
  encodeRows,
  type MergingTable,
  withImportId,
} from './bulk-table.js';

const UNIQUE_VIOLATION = '23505';
/** Smaller batches come from live feeds, which usually repeat stored rows, so a plain COPY is not worth trying. */
const BULK_ROWS = 2000;

export interface UpsertOptions {
  /** The rows are older than what is stored, as in a replay: they add rows and fill gaps, but overrule nothing. */
  older?: boolean;
  /** Kept with the rows that are new. A row that is merged stays that of whoever added it. */
  importId?: number | null;
}

export interface Upserted<Row> {
  inserted: number;
  updated: Row[];
}

/**
 * New rows go straight in. Only those whose key is stored with other values are read back, locked, and merged
 * here, so that the rules for merging exist once, for rows in one batch as for rows years apart.
 */
export async function upsertRows<Row>(
  client: pg.ClientBase,
  table: MergingTable<Row>,
  rows: readonly Row[],
  options: UpsertOptions,
): Promise<Upserted<Row>> {
  const { name, columns, keyColumns } = table;
  const insert = `INSERT INTO ${name} (${columns.join()}, import_id)
    SELECT *, ${options.importId ?? 'NULL'}::integer FROM incoming_${name} ORDER BY ${keyColumns.join()} ON CONFLICT (${keyColumns.join()})`;
  const whole = withImportId(table, options.importId);
  if (rows.length >= BULK_ROWS && (await copyIfAllNew(client, whole, encodeRows(whole, rows)))) {
    return { inserted: rows.length, updated: [] };
  }
  await stage(client, table, encodeRows(table, rows));
  const inserted = (await client.query(`${insert} DO NOTHING`)).rowCount ?? 0;
  if (inserted === rows.length) return { inserted, updated: [] };

  const updated = merged(table, await lockDiffering(client, table), rows, options);
  if (updated.length > 0) {
    await stage(client, table, encodeRows(table, updated));
    const values = columns.slice(keyColumns.length).map((column) => `${column} = excluded.${column}`);
    await client.query(`${insert} DO UPDATE SET ${values.join()}`);
  }
  return { inserted, updated };
}

/** A plain COPY costs Postgres a fraction of what checking each row for a conflict does, so it is worth a try. */
export async function copyIfAllNew<Row>(
  client: pg.ClientBase,
  table: BulkTable<Row>,
  encoded: Buffer,
): Promise<boolean> {
  await client.query('SAVEPOINT all_new');
  try {
    await copyIn(client, `${table.name} (${table.columns.join()})`, encoded);
    await client.query('RELEASE all_new');
    return true;
  } catch (error) {
    if (codeOf(error) !== UNIQUE_VIOLATION) throw error;
    await client.query('ROLLBACK TO all_new; RELEASE all_new');
    return false;
  }
}

async function stage<Row>(client: pg.ClientBase, table: BulkTable<Row>, encoded: Buffer): Promise<void> {
  const staging = `incoming_${table.name}`;
  await client.query(`
    SET LOCAL jit = off;
    CREATE TEMPORARY TABLE IF NOT EXISTS ${staging} ON COMMIT DELETE ROWS
      AS SELECT ${table.columns.join()} FROM ${table.name} WITH NO DATA;
    TRUNCATE ${staging}`);
  await copyIn(client, staging, encoded);
}

function lockDiffering<Row>(client: pg.ClientBase, table: BulkTable<Row>): Promise<Row[]> {
  const of = (alias: string, columns: readonly string[]) => columns.map((name) => `${alias}.${name}`).join();
  const { name, columns, keyColumns } = table;
  return copyOut(
    client,
    table,
    `SELECT differing.* FROM incoming_${name} incoming, LATERAL (
       SELECT ${of('stored', columns)} FROM ${name} stored
       WHERE (${of('stored', keyColumns)}) = (${of('incoming', keyColumns)})
         AND (${of('stored', columns)}) IS DISTINCT FROM (${of('incoming', columns)})
       FOR UPDATE) differing`,
  );
}

/** The new values of the stored rows that `incoming` changes. */
function merged<Row>(
  table: MergingTable<Row>,
  stored: Row[],
  incoming: readonly Row[],
  { older }: UpsertOptions,
): Row[] {
  if (stored.length === 0) return [];
  const keyText = (row: Row) => table.keyOf(row).join('|');
  const pairs = new Map(stored.map((row) => [keyText(row), { before: row, after: row }]));
  for (const row of incoming) {
    const pair = pairs.get(keyText(row));
    if (pair) pair.after = older ? table.merge(row, pair.after) : table.merge(pair.after, row);
  }
  return [...pairs.values()].filter(({ before, after }) => !isSame(before, after)).map(({ after }) => after);
}

/** Only the fields that were read from the table count, and 0 is the same as -0. */
function isSame<Row>(stored: Row, other: Row): boolean {
  const fields = Object.keys(stored as object) as (keyof Row)[];
  return fields.every(
    (field) => stored[field] === other[field] || isDeepStrictEqual(stored[field], other[field]),
  );
}
