import type { AirportDirectory } from '../../aviation/airports/airport-directory.js';
import type { FeatureBuilder } from '../../aviation/features/feature-builder.js';
import { queryAsKnown } from '../../aviation/features/query-as-known.js';
import type { FeatureQuery } from '../../aviation/features/query.js';
import { DAY, type Period } from '../../aviation/instant.js';
import { LIVE_HORIZON, type Timeline } from '../../aviation/timeline/timeline.js';
import { countUpTo } from '../../common/sorted.js';
import type { Rows } from '../../ml/index.js';
import type { Transaction } from '../../platform/database/transaction.js';
import type { HistoryChunk, TimelineLoaderService } from '../../timeline/timeline-loader.service.js';
import type { FlightTable } from './flight-table.js';
import type { View } from './views.js';

/** Ascending flights of the table, and how to look at each. */
export interface RowBlock {
  flights: Rows;
  view: View;
}

/** The feature rows of `count` flights of one block, from its `start` on. The next batch overwrites them. */
export interface RowBatch {
  block: number;
  start: number;
  count: number;
  rows: Float32Array;
}

const BATCH_ROWS = 1024;
// Each timeline also reads the days around it, so longer ones are quicker; they also take more memory.
const TIMELINE_FLIGHTS = 250_000;
const TIMELINE_SPAN = 31 * DAY;

/** Stored history as one snapshot sees it. */
export class RunHistory {
  constructor(
    private readonly loader: TimelineLoaderService,
    private readonly snapshot: Transaction,
    readonly directory: AirportDirectory,
  ) {}

  walk(departures: Period, { weather }: { weather: boolean }): AsyncGenerator<HistoryChunk> {
    return this.loader.walk(departures, { flights: false, weather }, this.snapshot);
  }

  /** Builds the rows of all blocks in one pass through time. */
  async *featureRows(
    table: FlightTable,
    blocks: RowBlock[],
    builder: FeatureBuilder,
  ): AsyncGenerator<RowBatch & { queries: FeatureQuery[] }> {
    const width = builder.columns.length;
    const buffer = new Float32Array(BATCH_ROWS * width);
    const done = blocks.map(() => 0);
    for (;;) {
      const first = Math.min(...blocks.map(({ flights }, block) => flights[done[block]!] ?? Infinity));
      if (first === Infinity) return;
      const departures = table.departures.subarray(0, Math.min(table.size, first + TIMELINE_FLIGHTS));
      const limit = countUpTo(departures, departures[first]! + TIMELINE_SPAN) - 1;
      const ends = blocks.map(({ flights }) => countUpTo(flights, limit));
      const last = Math.max(...blocks.map(({ flights }, block) => flights[ends[block]! - 1] ?? first));
      const timeline = await this.timelineFor(departures[first]!, departures[last]!, builder, table);
      for (const [block, { flights, view }] of blocks.entries()) {
        for (let start = done[block]!; start < ends[block]!; start += BATCH_ROWS) {
          const count = Math.min(BATCH_ROWS, ends[block]! - start);
          const queries = Array.from(flights.subarray(start, start + count), (flight) =>
            queryAsKnown(view(table.planned(flight), flight), timeline),
          );
          queries.forEach((query, i) => builder.write(query, timeline, buffer, i * width));
          yield { block, start, count, rows: buffer.subarray(0, count * width), queries };
        }
        done[block] = ends[block]!;
      }
    }
  }

  private timelineFor(
    firstDeparture: number,
    lastDeparture: number,
    builder: FeatureBuilder,
    { hasNews }: FlightTable,
  ): Promise<Timeline> {
    const asOf = { from: firstDeparture - LIVE_HORIZON, to: lastDeparture + 1 };
    const needs = {
      flights: builder.readsFlights || hasNews,
      weather: builder.settings.groups.includes('weather'),
    };
    return this.loader.load(asOf, needs, this.snapshot);
  }
}
