import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import type { ReferenceRow } from '../../aviation/airports/reference.js';
import type { FlightRecord } from '../../aviation/flight.js';
import type { Instant } from '../../aviation/instant.js';
import type { Forecast, Observation } from '../../aviation/reports/report.js';
import type { IncomingItem } from '../../flights/news/incoming-news.js';
import type { DataKind } from '../../platform/changes/data-revision.repository.js';
import type { Header } from '../tables/header.js';
import type { Row } from '../tables/row.js';
import type { RowError } from './row-error.js';

/** A layout that `import` recognises. Containers, encodings and delimiters are dealt with before it. */
export type Format = TableFormat | JsonFormat | TextFormat;

interface FormatBase {
  /** Stored with each import, such as `qclcd`. */
  name: string;
  /** What an empty file of this format is reported as; otherwise what it mostly held decides. */
  kind: DataKind;
}

/** Delimited text, xlsx or Parquet. Titles above the header, empty rows and repeated headers never reach it. */
export interface TableFormat extends FormatBase {
  shape: 'table';
  recognises(header: Header): boolean;
  open(header: Header, context: ReadContext): Reader<Row>;
}

/** A JSON array, read item by item. An item's line is the one on which it starts. */
export interface JsonFormat extends FormatBase {
  shape: 'json';
  recognises(firstItem: unknown): boolean;
  open(context: ReadContext): Reader<unknown>;
}

/**
 * Plain text, which is tried after the other shapes. Its reader gets every line, empty ones included, without the
 * line end.
 */
export interface TextFormat extends FormatBase {
  shape: 'text';
  /** `head` is the first few hundred lines. */
  recognises(head: string): boolean;
  open(context: ReadContext): Reader<string>;
}

/**
 * A `RowError` or `ReportError` sets the present row aside. An `InputError`, also from `open`, refuses the file.
 * Read a row's dates before anything else: a row with an ambiguous date is offered again once that is settled.
 */
export interface Reader<Input> {
  read(input: Input, line: number): void;
  /** Called after the last row, to emit anything that is still buffered. */
  end?(): void;
}

export interface ReadContext {
  directory: AirportDirectory;
  /** For text that gives only the day of the month: the end of the day or month in `--reports-until`. */
  reportsUntil?: Instant;
  /** When the file was first imported; the same again in a replay. */
  importedAt: Instant;
  output: Output;
}

export interface Output {
  flight(flight: FlightRecord, line: number): void;
  /** `cells` are shown if the item turns out not to fit its flight. */
  news(item: IncomingItem, line: number, cells: readonly string[]): void;
  observation(observation: Observation): void;
  forecast(forecast: Forecast): void;
  reference(row: ReferenceRow): void;
  /** Sets aside something other than the present row, such as a report that spans several lines. */
  reject(error: Pick<RowError, 'message'>, line: number, text: string): void;
  /** Counts a row that by design holds nothing to store. `what` is a plural, such as `daily summaries`. */
  skip(what: string): void;
  /** Shown once. With `line` it concerns a row, and is shown with the number of such rows and the first line. */
  warn(message: string, line?: number): void;
}
