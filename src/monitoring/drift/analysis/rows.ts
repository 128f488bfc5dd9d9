import type { Numbers } from '../../../ml/metrics/curves.js';

/** Row numbers in a table. One may appear more than once, to weigh more. */
export type Rows = readonly number[];

/** Feature rows, stored by column, with the model's probability for each. */
export interface ScoredRows {
  /** The UTC day of each row's departure, counted from 1970. */
  days: Numbers;
  columns: Map<string, Float32Array>;
  scores: Float32Array;
}

export interface FlightKeys {
  carrier: string | null;
  origin: string;
  destination: string;
}

/** The flights that a report checks for drift. */
export interface Window extends ScoredRows {
  flights: readonly FlightKeys[];
  leadMinutes: Numbers;
  /** Null while the outcome is unknown. */
  outcomes: readonly (boolean | null)[];
}

export const everyRow = ({ days }: Pick<ScoredRows, 'days'>): number[] => Array.from(days, (_, row) => row);

export function pick(values: Numbers, rows: Rows): Float32Array {
  const picked = new Float32Array(rows.length);
  for (let i = 0; i < rows.length; i++) picked[i] = values[rows[i]!]!;
  return picked;
}

export function shareOf(rows: Rows, holds: (row: number) => boolean): number {
  let count = 0;
  for (const row of rows) if (holds(row)) count++;
  return count / Math.max(1, rows.length);
}

/** At most `count` of the rows, evenly spread. */
export function thinned(rows: Rows, count: number): Rows {
  if (rows.length <= count) return rows;
  return Array.from({ length: count }, (_, i) => rows[Math.floor((i * rows.length) / count)]!);
}
