const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
const DECIMAL_COMMA = /^[+-]?\d*,\d+(?:e[+-]?\d+)?$/i;
const GROUPED_BY_COMMAS = /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?$/;
const GROUPED_BY_POINTS = /^[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?$/;
const GROUPING_SPACE = /(?<=^[+-]?\d{1,3}(?:[\s'’]\d{3})*)[\s'’](?=\d{3}(?!\d))/g;

/** No number, date or code is longer, and the patterns for them are slow on long text. */
export const MAX_VALUE_LENGTH = 64;

/** Which mark a file puts before decimals; undefined while its numbers have not shown it. */
export type DecimalMark = '.' | ',' | undefined;

/** The value of `42` or `42.00`, which is nearly every cell of a flight file; -1 for anything else. */
export function plainWholeNumber(text: string): number {
  const end = text.length > 3 && text.endsWith('.00') ? text.length - 3 : text.length;
  if (end === 0 || end > 9) return -1;
  let value = 0;
  for (let at = 0; at < end; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** Undoes what a spreadsheet does to an id, a time or a date that it takes for a number: `10397.0`, `10,397`. */
export function plainDigits(text: string): string {
  const match = /^(\d+|\d{1,3}(?:[.,\s'’]\d{3})+)(?:[.,]00?)?$/.exec(text);
  return match ? match[1]!.replace(/\D/g, '') : text;
}

/** A number as people and spreadsheets write it. NaN if it is none, and `ambiguous` for `1,234` with no known mark. */
export function parseNumber(text: string, mark: DecimalMark): number | 'ambiguous' {
  if (text.length > MAX_VALUE_LENGTH) return NaN;
  if (mark === '.' && PLAIN.test(text)) return Number(text);
  const plain = text
    .replace(/^[−–]/, '-')
    .replace(/^\((\d.*)\)$/, '-$1')
    .replace(GROUPING_SPACE, '');
  const withPoint =
    PLAIN.test(plain) || GROUPED_BY_COMMAS.test(plain) ? Number(plain.replaceAll(',', '')) : NaN;
  const withComma =
    DECIMAL_COMMA.test(plain) || GROUPED_BY_POINTS.test(plain)
      ? Number(plain.replaceAll('.', '').replace(',', '.'))
      : NaN;
  if (Number.isNaN(withPoint)) return withComma;
  if (Number.isNaN(withComma)) return withPoint;
  if (mark === undefined) return 'ambiguous';
  return mark === '.' ? withPoint : withComma;
}

/** The mark that this cell shows, if it can be read in only one way. */
export function decimalMarkOf(cell: string): DecimalMark {
  const match = /^[+−-]?\d[\d.,\s]*?([.,])(\d+)$/.exec(cell.trim());
  const value = match ? parseNumber(cell.trim(), undefined) : NaN;
  if (
    value === 'ambiguous' ||
    Number.isNaN(value) ||
    cell.indexOf(match![1]!) !== cell.lastIndexOf(match![1]!)
  )
    return undefined;
  return match![1] as DecimalMark;
}
