import { groupRows } from '../../../common/maps.js';
import type { Rows, Table } from './rows.js';

const PASSES = 4;
/** Keeps a few rows from standing for the whole history. */
const HIGHEST_WEIGHT = 20;

/** What callers choose, as opposed to what the world does. NaN where the model lacks the column. */
const TRAITS: ((value: (column: string) => number) => number)[] = [
  (value) => value('carrier'),
  (value) => value('origin'),
  // The quarter of the day in which the question was asked.
  (value) => Math.floor(((value('departureHour') - (value('leadMinutes') || 0) / 60 + 48) % 24) / 6),
  (value) => Math.round(Math.log2(45 + value('leadMinutes')) * 1.5),
];

/** Draws from history, by raking, rows with the same mix of carriers, airports and lead times as live requests. */
export function matchedRows(history: Table, historyRows: Rows, live: Table, liveRows: Rows): Rows {
  const weights = new Float64Array(history.days.length).fill(1);
  const groups = (table: Table, rows: Rows, trait: (typeof TRAITS)[number]) =>
    groupRows(rows, (row) => trait((column) => table.columns.get(column)?.[row] ?? NaN));
  const margins = TRAITS.map((trait) => ({
    have: groups(history, historyRows, trait),
    want: groups(live, liveRows, trait),
  }));
  const total = (rows: Rows) => rows.reduce((sum, row) => sum + weights[row]!, 0);

  for (let pass = 0; pass < PASSES; pass++) {
    for (const { have, want } of margins) {
      const canMatch = [...want.keys()].some((key) => total(have.get(key) ?? []) > 0);
      for (const [key, rows] of canMatch ? have : []) {
        const wanted = ((want.get(key)?.length ?? 0) * historyRows.length) / liveRows.length;
        const factor = wanted / (total(rows) || 1);
        for (const row of rows) weights[row] = Math.min(HIGHEST_WEIGHT, weights[row]! * factor);
      }
    }
  }

  const drawn: number[] = [];
  let owed = 0.5;
  for (const row of historyRows) for (owed += weights[row]!; owed >= 1; owed--) drawn.push(row);
  return drawn;
}
