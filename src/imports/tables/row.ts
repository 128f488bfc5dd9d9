import { InputError } from '../../platform/errors.js';
import { quoted, RowError } from '../formats/row-error.js';
import { type DateOrder, type DateTime, dependsOnOrder, parseClock, parseDateCell } from './dates.js';
import type { Column, Header } from './header.js';
import { type DecimalMark, MAX_VALUE_LENGTH, parseNumber, plainDigits, plainWholeNumber } from './numbers.js';

const MISSING = /^(?:NA|N\/A|#N\/A|NaN|null|\\N|-|–|—)$/i;
const YES = /^(?:1(?:[.,]0+)?|true|t|yes|y|wahr|vrai)$/i;
const NO = /^(?:0(?:[.,]0+)?|false|f|no|n|falsch|faux)$/i;
const MAX_REMEMBERED = 50_000;

/** Asks the table's reader to find out the order of day and month, and to offer the row again. */
export class DateOrderNeeded extends Error {
  constructor(readonly column: Column) {
    super('The order of day and month is not known yet');
  }
}

/** The present row of a table. One object serves the whole file, so keep values and not the row. */
export class Row {
  cells: readonly string[] = [];
  dateOrder?: DateOrder;
  // Cells repeat from row to row, and looking one up is much quicker than parsing it.
  private readonly numbers = new Map<string, number | null>();
  private readonly dates = new Map<string, DateTime | null>();
  private readonly clocks = new Map<string, number | null>();
  private readonly flags = new Map<string, boolean>();

  constructor(
    private readonly header: Header,
    private readonly decimalMark: DecimalMark,
  ) {}

  /** Trimmed; empty for an absent column. */
  text(column: Column): string {
    return column < 0 ? '' : (this.cells[column]?.trim() ?? '');
  }

  /** Null for an empty cell, `NA`, `null` and the like. */
  optionalText(column: Column): string | null {
    const text = this.text(column);
    return isMissing(text) ? null : text;
  }

  /** Reads decimal commas and grouped digits. Pass `text` to read the cell with a suffix or a flag taken off. */
  number(column: Column, text = this.text(column)): number | null {
    if (text === '') return null;
    const whole = plainWholeNumber(text);
    if (whole >= 0) return whole;
    const known = this.numbers.get(text);
    if (known !== undefined) return known;
    if (isMissing(text)) return remember(this.numbers, text, null);
    const value = parseNumber(text, this.decimalMark);
    if (value === 'ambiguous') {
      const problem = this.problem(column, 'could have decimals or thousands').message;
      throw new InputError(`${problem}. Save the file without thousands separators.`);
    }
    if (!Number.isFinite(value)) throw this.problem(column, 'is not a number');
    // Adding 0 turns -0 into 0.
    return remember(this.numbers, text, value + 0);
  }

  numberWithin(column: Column, min: number, max: number): number | null {
    const value = this.number(column);
    if (value !== null && (value < min || value > max))
      throw this.problem(column, `is not from ${min} to ${max}`);
    return value;
  }

  /** For ids and the parts of a date, where a mark between digits can only be a thousands separator. */
  wholeNumber(column: Column): number | null {
    const text = this.text(column);
    const whole = plainWholeNumber(text);
    return whole >= 0 ? whole : this.number(column, plainDigits(text));
  }

  /** A date with or without a time of day, in any usual spelling. */
  dateTime(column: Column): DateTime | null {
    const text = this.text(column);
    const known = this.dates.get(text);
    if (known !== undefined) return known;
    if (isMissing(text)) return remember(this.dates, text, null);
    const isOrdered = dependsOnOrder(text);
    if (isOrdered && !this.dateOrder) throw new DateOrderNeeded(column);
    const value = parseDateCell(text, this.dateOrder ?? 'mdy');
    if (value) return remember(this.dates, text, value);
    const order = this.dateOrder === 'dmy' ? 'day' : 'month';
    throw this.problem(column, isOrdered ? `is not a date with the ${order} first` : 'is not a date');
  }

  /** Minutes since midnight, from `HHmm` with or without its leading zeros, or `H:mm`. `2400` gives 1440. */
  clock(column: Column): number | null {
    const text = this.text(column);
    if (text === '') return null;
    const known = this.clocks.get(text);
    if (known !== undefined) return known;
    const value = isMissing(text) ? null : parseClock(text);
    if (value === undefined) throw this.problem(column, 'is not a time of day');
    return remember(this.clocks, text, value);
  }

  /** An empty cell is false. */
  flag(column: Column): boolean {
    const text = this.text(column);
    if (text === '' || plainWholeNumber(text) === 0) return false;
    const known = this.flags.get(text);
    if (known !== undefined) return known;
    if (!isMissing(text) && !YES.test(text) && !NO.test(text))
      throw this.problem(column, 'is neither 0 nor 1');
    return remember(this.flags, text, YES.test(text));
  }

  /** An error that names the column and its value: `DISTANCE "x" is not a number`. */
  problem(column: Column, complaint: string): RowError {
    return new RowError(`${this.header.names[column]} ${quoted(this.text(column))} ${complaint}`);
  }

  /** To throw when a cell that must have a value has none. */
  missing(column: Column): RowError {
    return new RowError(`${this.header.names[column]} is empty`);
  }
}

function isMissing(text: string): boolean {
  return text === '' || (text.length <= 4 && MISSING.test(text));
}

export function remember<Value>(cache: Map<string, Value>, text: string, value: Value): Value {
  if (text.length > MAX_VALUE_LENGTH) return value;
  if (cache.size >= MAX_REMEMBERED) cache.clear();
  // A slice keeps the whole chunk that it was cut from alive; the copy does not.
  cache.set(Buffer.from(text).toString(), value);
  return value;
}
