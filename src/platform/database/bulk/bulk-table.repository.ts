import { Injectable } from '@nestjs/common';
import pg from 'pg';
import type { EntityManager } from 'typeorm';
import { type Instant, MINUTE, type Period } from '../../../aviation/instant.js';
import { DataChangesService } from '../../changes/data-changes.service.js';
import { Database, driverClient } from '../database.js';
import { type BulkTable, copyOut } from './bulk-table.js';
import { among, instantLiteral, within } from './conditions.js';
import { preparePartitions } from './partitions.js';
import { type UpsertOptions, upsertRows } from './upsert.js';

const PAGE_ROWS = 20_000;

export interface UpsertCounts {
  /** Rows that were new or that changed a stored one. */
  stored: number;
  /** Rows that told nothing new. */
  duplicates: number;
}

/** What the repositories of flights, observations and forecasts share. */
@Injectable()
export class BulkTableRepository {
  constructor(
    private readonly database: Database,
    private readonly changes: DataChangesService,
  ) {}

  /** In key order. Between pages the connection is free, and only a transaction keeps them to one snapshot. */
  async *stream<Row>(
    table: BulkTable<Row>,
    period: Period,
    places?: readonly string[],
    manager?: EntityManager,
  ): AsyncGenerator<Row[]> {
    const [timeColumn, placeColumn] = table.keyColumns;
    const filter = places ? among(placeColumn, places) : 'true';
    let rest = within(timeColumn, period);
    for (;;) {
      const rows = await this.select(
        table,
        `${filter} AND ${rest}`,
        { limit: PAGE_ROWS, offset: 0 },
        manager,
      );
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
    manager?: EntityManager,
  ): Promise<Row[]> {
    const sql = `SELECT ${table.columns.join()} FROM ${table.name} WHERE ${condition}
      ORDER BY ${table.keyColumns.join()} LIMIT ${limit} OFFSET ${offset}`;
    if (!manager?.queryRunner) {
      return this.database.source.transaction((own) => this.select(table, condition, { limit, offset }, own));
    }
    // Until a new partition has been analysed, the planner would sort all of it again for every page.
    await manager.query('SET LOCAL enable_sort = off');
    const rows = await copyOut(await driverClient(manager), table, sql);
    await manager.query('SET LOCAL enable_sort TO DEFAULT');
    return rows;
  }

  async upsert<Row>(
    table: BulkTable<Row>,
    rows: readonly Row[],
    manager?: EntityManager,
    options: UpsertOptions = {},
  ): Promise<UpsertCounts> {
    if (rows.length === 0) return { stored: 0, duplicates: 0 };
    if (!manager?.queryRunner) {
      return this.changes.transaction((transaction) => this.upsert(table, rows, transaction, options));
    }
    const client = await driverClient(manager);
    const times = rows.map((row) => table.keyOf(row)[0]);
    await preparePartitions(client, this.database.url, table.name, times);
    const { inserted, updated } = await upsertRows(client, table, byMinute(rows, times), options);
    await this.recordChange(table, inserted > 0 ? rows : updated, manager);
    // A key that comes twice in one batch is inserted and then updated, but its second row is a duplicate.
    const keyCount = () => new Set(rows.map((row) => table.keyOf(row).join('|'))).size;
    const stored = updated.length === 0 ? inserted : Math.min(inserted + updated.length, keyCount());
    return { stored, duplicates: rows.length - stored };
  }

  /** Deletes the rows that meet `condition` and hands them over, a page at a time. */
  async *take<Row>(
    table: BulkTable<Row>,
    condition: string,
    transaction: EntityManager,
  ): AsyncGenerator<Row[]> {
    const { name, columns, keyColumns } = table;
    const client = await driverClient(transaction);
    for (let from = -Infinity; ;) {
      const rest = `${condition} AND ${within(keyColumns[0], { from, to: Infinity })}`;
      const page = `SELECT ${keyColumns[0]} AS time FROM ${name} WHERE ${rest} ORDER BY 1 LIMIT ${PAGE_ROWS}`;
      const [last] = await transaction.query<[{ time: Date | null }]>(
        `SELECT max(time) AS time FROM (${page}) page`,
      );
      if (!last.time) return;
      from = last.time.getTime();
      const sql = `DELETE FROM ${name} WHERE ${rest} AND ${keyColumns[0]} <= ${instantLiteral(from)}`;
      const rows = await copyOut(client, table, `${sql} RETURNING ${columns.join()}`);
      await this.recordChange(table, rows, transaction);
      yield rows;
    }
  }

  private async recordChange<Row>(
    table: BulkTable<Row>,
    rows: readonly Row[],
    transaction: EntityManager,
  ): Promise<void> {
    if (rows.length === 0) return;
    const touched = { from: Infinity, to: -Infinity, places: new Set<string>() };
    for (const row of rows) {
      const [time, place] = table.keyOf(row);
      touched.from = Math.min(touched.from, time);
      touched.to = Math.max(touched.to, time + 1);
      touched.places.add(place);
    }
    await this.changes.record(transaction, table.name, touched);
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
