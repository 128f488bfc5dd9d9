export const MEGABYTE = 1024 * 1024;

/** Tables shrink some 5 to 30 times. Far more than that is a bomb, and worth refusing before it is unpacked. */
export const MAX_UNPACKING_RATIO = 200;
/** Up to this size any ratio is harmless. */
export const HARMLESS_BYTES = 32 * MEGABYTE;
export const MAX_LINE_LENGTH = MEGABYTE;
export const MAX_CELL_LENGTH = 10_000;
export const MAX_ARCHIVE_ENTRIES = 1000;
export const MAX_CONTAINER_DEPTH = 3;

/** Reading stops once bad rows outnumber the others by this many, however the file might go on. */
export const MAX_SURPLUS_BAD_ROWS = 100_000;
/** The same for a caller who has allowed most rows to be bad. */
export const MAX_ALLOWED_SURPLUS_BAD_ROWS = 1_000_000;
/**
 * The limit on lines that hold no row. A spreadsheet may save all of its 1,048,576 rows even if they are empty, and
 * indented JSON takes many lines for each item.
 */
export const MAX_EMPTY_LINES = 1_100_000;
export const EMPTY_LINES_PER_ROW = 1000;
/** An archive or workbook is given up after this many junk files or sheets: see `RowCollector.isJunk`. */
export const MAX_JUNK_PARTS = 10;
/** Rows set aside after these are only counted. The original file is kept in any case. */
export const MAX_STORED_REJECTIONS = 100_000;

export const MAX_SPARSE_MONTHS = 120;
export const MIN_ROWS_PER_MONTH = 20;

export function formatMegabytes(bytes: number): string {
  return `${Number((bytes / MEGABYTE).toFixed(3))} MB`;
}
