import { Injectable } from '@nestjs/common';
import pg from 'pg';
import { type Instant, MINUTE, type Period } from '../../../aviation/instant.js';
import { DataChangesService } from '../../changes/data-changes.service.js';
import { Repository } from '../repository.js';
import type { Transaction } from '../transaction.js';
import { type BulkTable, copyOut, encodeRows, type MergingTable } from './bulk-table.js';
import { among, instantLiteral, within } from './conditions.js';
import { preparePartitions } from './partitions.js';
import { copyIfAllNew, type UpsertOptions, upsertRows } from './upsert.js';

const PAGE_ROWS = 20_000;

/** For a transaction that writes bulk tables. Two that touch the same rows can deadlock. */
export const BULK_WRITE = { attempts: 3 };

export interface UpsertCounts {
  /** Rows that were new or that changed a stored one. */
  stored: number;
  /** Rows that told nothing new. */
  duplicates: number;
}

/** What the repositories of flights, observations and forecasts share. */
@Injectable()
export class BulkTableRepository extends Repository {
  constructor(private readonly changes: DataChangesService) {
    super();
  }

  /** In key order. Between pages the connection is free, and only a transaction keeps them to one snapshot. */
  async *stream<Row>(
    table: BulkTable<Row>,
    period: Period,
    places?: readonly string[],
  ): AsyncGenerator<Row[]> {
    const [timeColumn, placeColumn] = table.keyColumns;
    const filter = places ? among(placeColumn, places) : 'true';
    let rest = within(timeColumn, period);
    for (;;) {
      const rows = await this.select(table, `${filter} AND ${rest}`, { limit: PAGE_ROWS, offset: 0 });
      if (rows.length === 0) return;
      const [time, ...others] = table.keyOf(rows.at(-1)!);
      const isLast = rows.length < PAGE_ROWS;
      yield rows;
      if (isLast) return;
      const lastKey = [instantLiteral(time), ...others.map(pg.escapeLiteral)];
      rest = `${within(timeColumn, { from: time, to: period.to })} AND (${table.keyColumns.join()}) > (${lastKey.join()})`;
    }
  }

  async select<Row>(
    table: BulkTable<Row>,
    condition: string,
    { limit, offset }: { limit: number; offset: number },
  ): Promise<Row[]> {
    const sql = `SELECT ${table.columns.join()} FROM ${table.name} WHERE ${condition}
      ORDER BY ${table.keyColumns.join()} LIMIT ${limit} OFFSET ${offset}`;
    return this.atomically(async (transaction) => {
      // Until a new partition has been analysed, the planner would sort all of it again for every page.
      await transaction.manager.query('SET LOCAL enable_sort = off');
      const rows = await copyOut(await transaction.client(), table, sql);
      await transaction.manager.query('SET LOCAL enable_sort TO DEFAULT');
      return rows;
    });
  }

  async upsert<Row>(
    table: MergingTable<Row>,
    rows: readonly Row[],
    options: UpsertOptions = {},
  ): Promise<UpsertCounts> {
    if (rows.length === 0) return { stored: 0, duplicates: 0 };
    return this.atomically(async (transaction) => {
      const client = await transaction.client();
      const times = rows.map((row) => table.keyOf(row)[0]);
      await preparePartitions(client, this.database.url, table.name, times);
      const { inserted, updated } = await upsertRows(client, table, byMinute(rows, times), options);
      this.recordChange(table, inserted > 0 ? rows : updated, transaction);
      // A key that comes twice in one batch is inserted and then updated, but its second row is a duplicate.
      const keyCount = () => new Set(rows.map((row) => table.keyOf(row).join('|'))).size;
      const stored = updated.length === 0 ? inserted : Math.min(inserted + updated.length, keyCount());
      return { stored, duplicates: rows.length - stored };
    }, BULK_WRITE);
  }

  /** Stores the rows, or none of them if a key is taken. It is for the caller to record the change. */
  insertIfAllNew<Row>(table: BulkTable<Row>, rows: readonly Row[]): Promise<boolean> {
    return this.atomically(async (transaction) => {
      const client = await transaction.client();
      const times = rows.map((row) => table.keyOf(row)[0]);
      await preparePartitions(client, this.database.url, table.name, times);
      return copyIfAllNew(client, table, encodeRows(table, byMinute(rows, times)));
    });
  }

  async count<Row>({ name, keyColumns }: BulkTable<Row>, period: Period): Promise<number> {
    const sql = `SELECT count(*) FROM ${name} WHERE ${within(keyColumns[0], period)}`;
    return (await this.manager.query<[{ count: number }]>(sql))[0].count;
  }

  /** Deletes the rows that meet `condition`, and gives their number. */
  delete<Row>(table: BulkTable<Row>, condition: string): Promise<number> {
    const [time, place] = table.keyColumns;
    return this.atomically(async (transaction) => {
      const places = await transaction.manager.query<
        { place: string; first: Date; last: Date; count: number }[]
      >(`
        WITH deleted AS (DELETE FROM ${table.name} WHERE ${condition} RETURNING ${time} AS time, ${place} AS place)
        SELECT place, min(time) AS first, max(time) AS last, count(*) FROM deleted GROUP BY place`);
      for (const { place, first, last } of places)
        this.changes.record(transaction, table.name, {
          from: +first,
          to: +last + 1,
          places: new Set([place]),
        });
      return places.reduce((sum, { count }) => sum + count, 0);
    });
  }

  /** Deletes the rows that meet `condition` and hands them over, a page at a time. */
  async *take<Row>(table: BulkTable<Row>, condition: string): AsyncGenerator<Row[]> {
    const { name, columns, keyColumns } = table;
    const { transaction } = this;
    if (!transaction) throw new Error('take needs a transaction');
    const client = await transaction.client();
    for (let from = -Infinity; ;) {
      const rest = `${condition} AND ${within(keyColumns[0], { from, to: Infinity })}`;
      const page = `SELECT ${keyColumns[0]} AS time FROM ${name} WHERE ${rest} ORDER BY 1 LIMIT ${PAGE_ROWS}`;
      const [last] = await this.manager.query<[{ time: Date | null }]>(
        `SELECT max(time) AS time FROM (${page}) page`,
      );
      if (!last.time) return;
      from = last.time.getTime();
      const sql = `DELETE FROM ${name} WHERE ${rest} AND ${keyColumns[0]} <= ${instantLiteral(from)}`;
      const rows = await copyOut(client, table, `${sql} RETURNING ${columns.join()}`);
      this.recordChange(table, rows, transaction);
      yield rows;
    }
  }

  private recordChange<Row>(table: BulkTable<Row>, rows: readonly Row[], transaction: Transaction): void {
    if (rows.length === 0) return;
    const touched = { from: Infinity, to: -Infinity, places: new Set<string>() };
    for (const row of rows) {
      const [time, place] = table.keyOf(row);
      touched.from = Math.min(touched.from, time);
      touched.to = Math.max(touched.to, time + 1);
      touched.places.add(place);
    }
    this.changes.record(transaction, table.name, touched);
  }
}

/**
 * A stable sort. In this order rows reach the index page by page, and lie together for readers. Each row's minute
 * and place are packed into one number, since sorting without a comparison function is many times faster.
 */
function byMinute<Row>(rows: readonly Row[], times: readonly Instant[]): Row[] {
  const { length } = rows;
  const packed = new Float64Array(length);
  for (let at = 0; at < length; at++) packed[at] = Math.max(0, Math.floor(times[at]! / MINUTE)) * length + at;
  packed.sort();
  return rows.map((_, at) => rows[packed[at]! % length]!);
}
