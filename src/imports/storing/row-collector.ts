import { isBtsId, type ReferenceRow } from '../../aviation/airports/reference.js';
import type { FlightRecord } from '../../aviation/flight.js';
import { futureOutcome, isTooFarAhead, MAX_DAYS_AHEAD, requirePast } from '../../aviation/future.js';
import type { Instant } from '../../aviation/instant.js';
import type { Forecast, Observation } from '../../aviation/reports/report.js';
import type { IncomingItem } from '../../flights/news/incoming-news.js';
import type { DataKind } from '../../platform/changes/data-revision.repository.js';
import { storableText } from '../../platform/database/text.js';
import { InputError } from '../../platform/errors.js';
import type { Output } from '../formats/format.js';
import { RowError, UnresolvedError } from '../formats/row-error.js';
import {
  EMPTY_LINES_PER_ROW,
  MAX_ALLOWED_SURPLUS_BAD_ROWS,
  MAX_EMPTY_LINES,
  MAX_STORED_REJECTIONS,
  MAX_SURPLUS_BAD_ROWS,
} from '../limits.js';

export interface Rejection {
  /** Its place among the file's rejected rows, from 1. */
  position: number;
  line: number;
  reason: string;
  text: string;
}

export interface NewsRow {
  item: IncomingItem;
  line: number;
  cells: readonly string[];
}

export interface Batch {
  flights: FlightRecord[];
  /** The line of each of `flights`. */
  flightLines: number[];
  news: NewsRow[];
  observations: Observation[];
  forecasts: Forecast[];
  reference: ReferenceRow[];
  rejections: Rejection[];
}

export const DEFAULT_MAX_REJECTED_PERCENT = 5;
/** In a short file a few rows are a large share. This many are let through while most rows are good. */
const TOLERATED_BAD_ROWS = 10;
const MAX_KEPT_TEXT_LENGTH = 2000;
const KEPT_REJECTIONS = 1000;
/** A file with fewer bad rows or empty lines than these is cheap to read, and never counts as junk. */
const JUNK_BAD_ROWS = 100;
const JUNK_EMPTY_LINES = 1000;
const MAX_WARNINGS = 50;
const LISTED_NAMES = 8;

const RESOLVING_TABLES = {
  airport: 'the BTS table T_MASTER_CORD',
  station: "NOAA's isd-history.csv or QCLCD station list",
};

const emptyBatch = (): Batch => ({
  flights: [],
  flightLines: [],
  news: [],
  observations: [],
  forecasts: [],
  reference: [],
  rejections: [],
});
const counted = (count: number) => count.toLocaleString('en-US');
const rows = (count: number) => `${counted(count)} ${count === 1 ? 'row' : 'rows'}`;

export interface CollectorOptions {
  /** Outcomes and reports after this time are rejected. A replay keeps the time of the first import. */
  importedAt: Instant;
  now: Instant;
  maxRejectedPercent?: number;
}

/** Collects the rows that a format emits into batches, and keeps the file's counts and warnings. */
export class RowCollector implements Output {
  rejected = 0;
  /** The rejections that are stored if the whole file is refused. */
  readonly firstRejections: Rejection[] = [];
  private batch = emptyBatch();
  private readonly batchedRows = { flights: 0, observations: 0, forecasts: 0, reference: 0 };
  private bad = 0;
  private lastLine = 0;
  private hasFailed = false;
  private firstBad?: Rejection;
  private readonly skips = new Map<string, number>();
  private readonly notes = new Map<string, { count: number; line?: number }>();
  private readonly unresolved = {
    airport: { count: 0, names: new Set<string>() },
    station: { count: 0, names: new Set<string>() },
  };

  constructor(private readonly options: CollectorOptions) {}

  flight(flight: FlightRecord, line: number): void {
    const outcome = futureOutcome(flight, this.options.importedAt);
    if (outcome) throw new RowError(`The row ${outcome.complaint}`);
    if (isTooFarAhead(flight, this.options.now))
      throw new RowError(`The flight is more than the limit of ${MAX_DAYS_AHEAD} days ahead`);
    this.batch.flights.push(flight);
    this.batch.flightLines.push(line);
  }

  news(item: IncomingItem, line: number, cells: readonly string[]): void {
    this.batch.news.push({ item, line, cells });
  }

  /** Sets aside a flight or an item of a batch that was taken, since it does not fit what is stored. */
  rejectTaken(message: string, line: number, text: string): void {
    this.batchedRows.flights--;
    this.reject({ message }, line, text);
  }

  observation(observation: Observation): void {
    this.batch.observations.push(requirePast(observation, this.options.importedAt));
  }

  forecast(forecast: Forecast): void {
    this.batch.forecasts.push(requirePast(forecast, this.options.importedAt));
  }

  reference(row: ReferenceRow): void {
    this.batch.reference.push(row);
  }

  reject(error: Pick<RowError, 'message'>, line: number, text: string): void {
    const rejection = {
      position: ++this.rejected,
      line,
      reason: storableText(error.message),
      text: storableText(text.slice(0, MAX_KEPT_TEXT_LENGTH)),
    };
    if (this.rejected <= MAX_STORED_REJECTIONS) this.batch.rejections.push(rejection);
    if (this.rejected <= KEPT_REJECTIONS) this.firstRejections.push(rejection);
    if (error instanceof UnresolvedError) {
      const unresolved = this.unresolved[error.what];
      unresolved.count++;
      if (unresolved.names.size <= LISTED_NAMES) unresolved.names.add(error.id.slice(0, 20));
      // A row that only lacks a reference table is not counted as bad, so that the file is kept and can be replayed
      // later.
      if (error.what === 'station' || isBtsId(error.id)) return;
    }
    this.bad++;
    this.firstBad ??= rejection;
    // Checked at each row, since one line may hold half a million.
    if (this.bad > MAX_SURPLUS_BAD_ROWS) this.stopIfMostlyBad();
  }

  skip(what: string): void {
    this.skips.set(what, (this.skips.get(what) ?? 0) + 1);
  }

  warn(message: string, line?: number): void {
    const note = this.notes.get(message);
    if (note) note.count++;
    else if (this.notes.size < MAX_WARNINGS) this.notes.set(message, { count: 1, line });
  }

  get batchSize(): number {
    const { flights, news, observations, forecasts, reference, rejections } = this.batch;
    return (
      flights.length +
      news.length +
      observations.length +
      forecasts.length +
      reference.length +
      rejections.length
    );
  }

  takeBatch(): Batch {
    const { batch } = this;
    for (const kind of Object.keys(this.batchedRows) as DataKind[])
      this.batchedRows[kind] += batch[kind].length;
    this.batchedRows.flights += batch.news.length;
    this.batch = emptyBatch();
    return batch;
  }

  get read(): number {
    const { batchedRows, batch } = this;
    const inBatch = this.batchSize - batch.rejections.length;
    return (
      batchedRows.flights +
      batchedRows.observations +
      batchedRows.forecasts +
      batchedRows.reference +
      inBatch +
      this.rejected
    );
  }

  /** Rows that are good, or that only lack a reference table. */
  private get validRows(): number {
    return this.read - this.bad;
  }

  /** Whether the file held almost nothing but bad rows or empty lines. */
  get isJunk(): boolean {
    const { bad, validRows, hasFailed } = this;
    if (bad >= JUNK_BAD_ROWS) return hasFailed || bad > 10 * validRows;
    return this.lastLine - this.read >= JUNK_EMPTY_LINES && (hasFailed || validRows === 0);
  }

  get skipped(): number {
    return [...this.skips.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Raw text may hold observations and forecasts alike. */
  mainKind(fallback: DataKind): DataKind {
    return (Object.keys(this.batchedRows) as DataKind[]).reduce(
      (a, b) => (this.batchedRows[b] > this.batchedRows[a] ? b : a),
      fallback,
    );
  }

  /** Notes how far reading has come, and refuses a file that goes on and on without rows. */
  reached(line: number): void {
    this.lastLine = line;
    if (line - this.read <= MAX_EMPTY_LINES + EMPTY_LINES_PER_ROW * this.validRows) return;
    this.fail(
      `More than the limit of ${counted(MAX_EMPTY_LINES)} lines hold no row, being empty, comments or the like. ` +
        `Reading stopped at line ${line}, after ${rows(this.read)}.`,
    );
  }

  /** Call once the whole file is read. Refuses it if too large a share of its rows is bad. */
  assertFewRejected(): void {
    const { bad, read } = this;
    const { maxRejectedPercent } = this.options;
    const isTolerated = maxRejectedPercent === undefined && bad <= TOLERATED_BAD_ROWS && bad <= read / 2;
    if (isTolerated || bad * 100 <= this.maxPercent * read) return;
    this.fail(
      `${counted(bad)} of ${rows(read)} ${bad === 1 ? 'is' : 'are'} bad, ` +
        `more than the limit of ${this.maxPercent} % (--max-rejected-percent). ${this.firstBadRow}`,
    );
  }

  private stopIfMostlyBad(): void {
    const { bad, read } = this;
    const limit = bad * 100 > this.maxPercent * read ? MAX_SURPLUS_BAD_ROWS : MAX_ALLOWED_SURPLUS_BAD_ROWS;
    if (bad - this.validRows <= limit) return;
    this.fail(
      `${counted(bad)} of the first ${rows(read)} are bad. Reading stops when they outnumber the others ` +
        `by ${counted(limit)}. ${this.firstBadRow}`,
    );
  }

  private get maxPercent(): number {
    return this.options.maxRejectedPercent ?? DEFAULT_MAX_REJECTED_PERCENT;
  }

  private get firstBadRow(): string {
    return `The first is on line ${this.firstBad?.line}: ${this.firstBad?.reason}`;
  }

  private fail(message: string): never {
    this.hasFailed = true;
    throw new InputError(message);
  }

  get warnings(): string[] {
    const notes = [...this.notes].map(([message, { count, line }]) =>
      line === undefined ? message : `${message.replace(/\.$/, '')} (${rows(count)}, first on line ${line}).`,
    );
    const unresolved = (['airport', 'station'] as const)
      .filter((what) => this.unresolved[what].count > 0)
      .map((what) => {
        const { count, names } = this.unresolved[what];
        const listed =
          [...names].slice(0, LISTED_NAMES).join(', ') + (names.size > LISTED_NAMES ? ', …' : '');
        return `Set aside ${rows(count)} with an unknown ${what} (${listed}). Import ${RESOLVING_TABLES[what]}, then run \`flightcast import --replay\`.`;
      });
    const bad = this.bad > 0 ? [`Set aside ${rows(this.bad)} as bad. ${this.firstBadRow}`] : [];
    const unlisted =
      this.rejected > MAX_STORED_REJECTIONS
        ? [`Only the first ${rows(MAX_STORED_REJECTIONS)} that were set aside can be downloaded.`]
        : [];
    const skips = [...this.skips].map(([what, count]) => `Skipped ${what} (${rows(count)}).`);
    return [...bad, ...unresolved, ...unlisted, ...notes, ...skips].map(storableText);
  }
}
