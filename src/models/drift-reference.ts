import { deflateSync, inflateSync } from 'node:zlib';
import { DAY, type Instant } from '../aviation/instant.js';
import { Random } from '../ml/random.js';

const MAX_ROWS = 16_000;
/** Two years, so that the sample holds each season twice. */
const LONGEST_SPAN = 730 * DAY;
/** A numeric column with more distinct values is rounded to this many of its quantiles. */
const MAX_LEVELS = 500;

/**
 * A dated sample of the feature rows that a model came from. Rows rather than histograms, so that a report can
 * pick those of the same season, match the lead times and carriers of live traffic, and see how much one
 * week of history differs from another.
 */
export interface DriftReference {
  version: 1;
  columns: string[];
  rowCount: number;
  /** Base64 of deflated little-endian float32: each row's day since 1970, then one column after another. */
  data: string;
}

export interface ReferenceRows {
  /** The UTC day of each row's departure, counted from 1970. Ascending. */
  days: Float32Array;
  columns: Map<string, Float32Array>;
}

export interface DriftReferenceInput {
  columns: readonly { name: string; kind: string }[];
  /** Raw feature values, one array for each column. */
  values: readonly Float32Array[];
  /** The scheduled departure of each row. */
  departures: ArrayLike<Instant>;
  /** The rows to draw from: at their natural rates, hold-out included, and none with a simulated outage. */
  rows: ArrayLike<number>;
}

export function buildDriftReference({
  columns,
  values,
  departures,
  rows,
}: DriftReferenceInput): DriftReference {
  const sample = recentSample(Array.from(rows), departures);
  const table = new Float32Array(sample.length * (1 + columns.length));
  table.set(sample.map((row) => Math.floor(departures[row]! / DAY)));
  columns.forEach(({ kind }, column) => {
    const drawn = Float32Array.from(sample, (row) => values[column]![row]!);
    table.set(kind === 'numeric' ? coarsened(drawn) : drawn, (1 + column) * sample.length);
  });
  return {
    version: 1,
    columns: columns.map(({ name }) => name),
    rowCount: sample.length,
    data: deflateSync(table, { level: 3 }).toString('base64'),
  };
}

export function readDriftReference({ columns, rowCount, data }: DriftReference): ReferenceRows {
  const length = rowCount * (1 + columns.length);
  const bytes = inflateSync(Buffer.from(data, 'base64'), { maxOutputLength: 4 * length + 1 });
  if (bytes.length !== 4 * length) throw new Error('The drift reference is cut short');
  const table = new Float32Array(Uint8Array.from(bytes).buffer);
  const part = (index: number) => table.subarray(index * rowCount, (index + 1) * rowCount);
  return { days: part(0), columns: new Map(columns.map((name, column) => [name, part(1 + column)])) };
}

function recentSample(rows: number[], departures: ArrayLike<Instant>): number[] {
  const latest = rows.reduce((last, row) => Math.max(last, departures[row]!), -Infinity);
  const recent = rows.filter((row) => departures[row]! > latest - LONGEST_SPAN);
  return new Random(1)
    .shuffle(recent)
    .slice(0, MAX_ROWS)
    .sort((a, b) => departures[a]! - departures[b]! || a - b);
}

/** Few distinct values compress well. Levels are values that occur, so a common one such as 0 stays exact. */
function coarsened(values: Float32Array): Float32Array {
  const sorted = values.filter(Number.isFinite).sort();
  if (new Set(sorted).size <= MAX_LEVELS) return values;
  const levels = Array.from(
    { length: MAX_LEVELS },
    (_, level) => sorted[Math.round((level * (sorted.length - 1)) / (MAX_LEVELS - 1))]!,
  );
  return values.map((value) => {
    if (!Number.isFinite(value)) return NaN;
    let [low, high] = [0, MAX_LEVELS - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (levels[middle]! <= value) low = middle;
      else high = middle;
    }
    return levels[value - levels[low]! <= levels[high]! - value ? low : high]!;
  });
}
