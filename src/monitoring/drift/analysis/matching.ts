import { TAIL_KNOWN_BEFORE } from '../../../aviation/flights/flight-state.js';
import { MINUTE } from '../../../aviation/instant.js';
import { groupBy } from '../../../common/maps.js';
import type { Rows, ScoredRows } from './rows.js';

const PASSES = 4;
/** Keeps a few rows from standing for the whole history. */
const HIGHEST_WEIGHT = 20;

/** The properties of a request that its caller chooses. A value is NaN where the model lacks the column. */
const TRAITS: ((value: (column: string) => number) => number)[] = [
  (value) => value('carrier'),
  (value) => value('origin'),
  // The quarter of the day in which the question was asked.
  (value) => Math.floor(((value('departureHour') - (value('leadMinutes') || 0) / 60 + 48) % 24) / 6),
  (value) => Math.round(Math.log2(45 + value('leadMinutes')) * 1.5),
  // In history an aircraft is known only this close to the departure, so its features are missing before then.
  (value) => Number(value('leadMinutes') <= TAIL_KNOWN_BEFORE / MINUTE),
];

/** Draws from history, by raking, rows with the same mix of carriers, airports and lead times as live requests. */
export function matchedRows(history: ScoredRows, historyRows: Rows, live: ScoredRows, liveRows: Rows): Rows {
  const weights = new Float64Array(history.days.length).fill(1);
  const groups = (table: ScoredRows, rows: Rows, trait: (typeof TRAITS)[number]) =>
    groupBy(rows, (row) => trait((column) => table.columns.get(column)?.[row] ?? NaN));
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
  // Systematic resampling: each row is repeated as often as its weight says, and fractions carry over to the next.
  let carried = 0.5;
  for (const row of historyRows) {
    carried += weights[row]!;
    for (; carried >= 1; carried--) drawn.push(row);
  }
  return drawn;
}
