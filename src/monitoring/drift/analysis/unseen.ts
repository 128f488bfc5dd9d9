import { percent } from '../../../aviation/features/wording.js';
import { groupBy } from '../../../common/maps.js';
import { UNSEEN_CODE } from '../../../common/vocabulary.js';
import type { Finding } from '../report-parts.dto.js';
import type { DriftInput, RowSelection, WatchedColumn } from './drift-input.js';
import { excessOver } from './persistence.js';
import { type FlightKeys, type Rows, shareOf, type Window } from './rows.js';

/** Seasonal routes come and go below this share of flights. */
const LEAST_SHARE = 0.005;
const FEWEST_ROWS = 10;

/** A category column as text. A key that the model has no code for is taken from the flight. */
export function namedKeys(window: Window, { name, vocabulary }: WatchedColumn): (string | null)[] {
  return Array.from(window.columns.get(name)!, (code, row) =>
    code === UNSEEN_CODE
      ? (window.flights[row]![name as keyof FlightKeys] ?? 'unknown')
      : (vocabulary?.keys[code] ?? null),
  );
}

/** Carriers and airports that history lacks in every season. */
export function checkUnseen(
  { history, window }: DriftInput,
  column: WatchedColumn,
  selection: RowSelection,
): { rate: number; findings: Finding[] } {
  const { name, kind } = column;
  const [before, codes] = [history.columns.get(name)!, window.columns.get(name)!];
  // A rate has so many keys that the sample of history lacks most of them.
  if (kind === 'rate')
    return { rate: shareOf(selection.window, (row) => codes[row] === UNSEEN_CODE), findings: [] };

  const seen = new Set(selection.history.map((row) => before[row])).add(NaN);
  seen.delete(UNSEEN_CODE);
  const keys = namedKeys(window, column);
  const unseen = selection.window.filter((row) => !seen.has(codes[row]));
  const findings = [...groupBy(unseen, (row) => keys[row]!)].flatMap(([key, ofKey]): Finding[] => {
    const share = (rows: Rows) => shareOf(rows, (row) => keys[row] === key);
    const excess =
      ofKey.length >= FEWEST_ROWS && excessOver(LEAST_SHARE, share, selection.window, window.days);
    if (!excess) return [];
    const message = `The ${name} ${key} is new, and has ${percent(excess.value)} of flights`;
    return [{ kind: 'unseen', subject: key, features: [name], persistent: excess.persistent, message }];
  });
  return { rate: unseen.length / selection.window.length, findings };
}
