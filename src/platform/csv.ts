export type CsvValue = string | number | boolean | null | undefined;

/** Spreadsheets run text that starts like this. */
const FORMULA_START = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;
// Semicolons and tabs are quoted for spreadsheets that split on them.
const NEEDS_QUOTES = /[",;\t\r\n]/;

function csvCell(value: CsvValue): string {
  if (typeof value !== 'string') return value == null || Number.isNaN(value) ? '' : String(value);
  const text = FORMULA_START.test(value) && !PLAIN_NUMBER.test(value) ? `'${value}` : value;
  return NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line with its end. Unknown values are empty, and text that could run as a formula gets an apostrophe. */
export function csvLine(values: readonly CsvValue[]): string {
  return `${values.map(csvCell).join(',')}\n`;
}

export function csvText(rows: readonly (readonly CsvValue[])[]): string {
  return rows.map(csvLine).join('');
}
