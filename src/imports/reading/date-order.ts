import { InputError } from '../../platform/errors.js';
import type { Records } from '../containers/part.js';
import { quoted } from '../formats/row-error.js';
import { MAX_EMPTY_LINES } from '../limits.js';
import {
  customaryOrder,
  DATE_ORDERS,
  type DateOrder,
  dependsOnOrder,
  parseDateCell,
} from '../tables/dates.js';
import type { Column, Header } from '../tables/header.js';

const ENOUGH_VOTES = 1000;
/** A few mistyped dates do not make a file ambiguous. */
const MAJORITY = 0.9;

/**
 * Finds whether a column gives the day or the month first: from dates that are possible in only one order, or
 * that agree in only one with the file's own month, day or weekday columns; failing that, from the spelling.
 */
export async function inferDateOrder(records: Records, header: Header, column: Column): Promise<DateOrder> {
  const datePartColumns: [Column, (date: Date) => number][] = [
    [header.find('MONTH'), (date) => date.getUTCMonth() + 1],
    [header.find('DAY_OF_MONTH', 'DAY'), (date) => date.getUTCDate()],
    [header.find('DAY_OF_WEEK'), (date) => date.getUTCDay() || 7],
  ];
  const agrees = (cells: string[], wall: number) =>
    datePartColumns.every(
      ([at, partOf]) => !Number(cells[at]) || Number(cells[at]) === partOf(new Date(wall)),
    );
  const votes = { mdy: 0, dmy: 0 };
  let doubtful: { line: number; text: string } | undefined;

  let undated = 0;
  for await (const batch of records()) {
    for (const { line, cells } of batch) {
      const text = cells[column]?.trim() ?? '';
      if (!dependsOnOrder(text)) {
        undated++;
        continue;
      }
      const [mdy, dmy] = DATE_ORDERS.map((order) => parseDateCell(text, order)?.wall);
      if (mdy === dmy) continue;
      doubtful ??= { line, text };
      const fitsMdy = mdy !== undefined && (dmy === undefined || agrees(cells, mdy));
      const fitsDmy = dmy !== undefined && (mdy === undefined || agrees(cells, dmy));
      if (fitsMdy !== fitsDmy) votes[fitsMdy ? 'mdy' : 'dmy']++;
    }
    if (votes.mdy + votes.dmy >= ENOUGH_VOTES || (doubtful && undated > MAX_EMPTY_LINES)) break;
  }

  if (!doubtful) return 'mdy';
  const total = votes.mdy + votes.dmy;
  const order =
    total === 0 ? customaryOrder(doubtful.text) : DATE_ORDERS.find((each) => votes[each] >= MAJORITY * total);
  if (order) return order;
  const doubt =
    total === 0 ? 'is ambiguous: it could have the day or the month first' : 'is among dates in both orders';
  throw new InputError(
    `${header.names[column]} ${quoted(doubtful.text)} on line ${doubtful.line} ${doubt}. ` +
      'Say which with --date-order dmy or --date-order mdy (dateOrder in an upload).',
    'dateOrder',
  );
}
