import { isBtsId, type ReferenceRow } from '../../aviation/airports/reference.js';
import type { Forecast, Observation } from '../../aviation/reports/report.js';
import type { DataKind } from '../../history/data-revision.js';
import type { FlightRecord } from '../../history/flights/flight-record.js';
import { storableText } from '../../platform/database/text.js';
import { InputError } from '../../platform/errors.js';
import type { Output } from '../formats/format.js';
import { type RowError, UnresolvedError } from '../formats/row-error.js';

export interface Rejection {
  /** Its place among the file's rejected rows, from 1. */
  position: number;
  line: number;
  reason: string;
  text: string;
}

export interface Batch {
  flights: FlightRecord[];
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
const MAX_WARNINGS = 50;
const LISTED_NAMES = 8;

const RESOLVING_TABLES = {
  airport: 'the BTS table T_MASTER_CORD',
  station: "NOAA's isd-history.csv or QCLCD station list",
};

const emptyBatch = (): Batch => ({
  flights: [],
  observations: [],
  forecasts: [],
  reference: [],
  rejections: [],
});
const rows = (count: number) => `${count.toLocaleString('en-US')} ${count === 1 ? 'row' : 'rows'}`;

/** Collects what a format puts out, in batches, and keeps the file's counts and warnings. */
export class Tally implements Output {
  rejected = 0;
  /** What is kept of a file that is refused. */
  readonly firstRejections: Rejection[] = [];
  private batch = emptyBatch();
  private readonly taken = { flights: 0, observations: 0, forecasts: 0, reference: 0 };
  private bad = 0;
  private firstBad?: Rejection;
  private readonly skips = new Map<string, number>();
  private readonly notes = new Map<string, { count: number; line?: number }>();
  private readonly unresolved = {
    airport: { count: 0, names: new Set<string>() },
    station: { count: 0, names: new Set<string>() },
  };

  flight(flight: FlightRecord): void {
    this.batch.flights.push(flight);
  }

  observation(observation: Observation): void {
    this.batch.observations.push(observation);
  }

  forecast(forecast: Forecast): void {
    this.batch.forecasts.push(forecast);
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
    this.batch.rejections.push(rejection);
    if (this.rejected <= KEPT_REJECTIONS) this.firstRejections.push(rejection);
    if (error instanceof UnresolvedError) {
      const unresolved = this.unresolved[error.what];
      unresolved.count++;
      if (unresolved.names.size <= LISTED_NAMES) unresolved.names.add(error.id.slice(0, 20));
      // A sound row that only waits for a table does not count against the file, which a replay then needs.
      if (error.what === 'station' || isBtsId(error.id)) return;
    }
    this.bad++;
    this.firstBad ??= rejection;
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
    const { flights, observations, forecasts, reference, rejections } = this.batch;
    return flights.length + observations.length + forecasts.length + reference.length + rejections.length;
  }

  takeBatch(): Batch {
    const { batch } = this;
    for (const kind of Object.keys(this.taken) as DataKind[]) this.taken[kind] += batch[kind].length;
    this.batch = emptyBatch();
    return batch;
  }

  /** Rows in the batches taken so far. */
  get read(): number {
    return Object.values(this.taken).reduce((sum, count) => sum + count, this.rejected);
  }

  get skipped(): number {
    return [...this.skips.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Raw text may hold observations and forecasts alike. */
  mainKind(fallback: DataKind): DataKind {
    return (Object.keys(this.taken) as DataKind[]).reduce(
      (a, b) => (this.taken[b] > this.taken[a] ? b : a),
      fallback,
    );
  }

  refuseIfTooBad(maxPercent?: number): void {
    const { bad, read, firstBad } = this;
    const isTolerated = maxPercent === undefined && bad <= TOLERATED_BAD_ROWS && bad <= read / 2;
    const limit = maxPercent ?? DEFAULT_MAX_REJECTED_PERCENT;
    if (!firstBad || isTolerated || bad * 100 <= limit * read) return;
    throw new InputError(
      `${bad.toLocaleString('en-US')} of ${rows(read)} ${bad === 1 ? 'is' : 'are'} bad, more than the limit of ${limit} % (--max-rejected-percent). ` +
        `The first is on line ${firstBad.line}: ${firstBad.reason}`,
    );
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
    const { firstBad } = this;
    const bad = firstBad
      ? [`Set aside ${rows(this.bad)} as bad. The first is on line ${firstBad.line}: ${firstBad.reason}`]
      : [];
    const skips = [...this.skips].map(([what, count]) => `Skipped ${what} (${rows(count)}).`);
    return [...bad, ...unresolved, ...notes, ...skips].map(storableText);
  }
}
