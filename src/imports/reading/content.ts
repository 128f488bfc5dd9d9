import { ReportError } from '../../aviation/reports/report.js';
import type { Format, Output, ReadContext } from '../formats/format.js';
import { RowError } from '../formats/row-error.js';
import type { DateOrder } from '../tables/dates.js';

/** A part of a file whose format is known. */
export interface Content {
  format: Format;
  /**
   * Emits every row to `context.output`. After each batch it yields the last line read, so the caller sets the
   * pace.
   */
  read(context: ReadContext, dateOrder?: DateOrder): AsyncGenerator<number>;
}

/** Sets a row aside if that is what `error` asks for, and otherwise throws it on. */
export function rejectOrThrow(error: unknown, output: Output, line: number, text: string): void {
  if (!(error instanceof RowError || error instanceof ReportError)) throw error;
  output.reject(error, line, text);
}
