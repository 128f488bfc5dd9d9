import { InputError } from '../../platform/errors.js';
import type { Records, TableRecord } from '../containers/part.js';
import type { ReadContext, TableFormat } from '../formats/format.js';
import { RowError } from '../formats/row-error.js';
import { MAX_CELL_LENGTH } from '../limits.js';
import type { DateOrder } from '../tables/dates.js';
import type { Header } from '../tables/header.js';
import type { DecimalMark } from '../tables/numbers.js';
import { DateOrderNeeded, Row } from '../tables/row.js';
import { type Content, rejectOrThrow } from './content.js';
import { inferDateOrder } from './date-order.js';

const SHORT_ROWS = 'Rows shorter than the header were read as ending in empty values';

export interface TableLayout {
  header: Header;
  headerLine: number;
  decimalMark: DecimalMark;
  /** The file leaves out empty cells at the end of a row, so a short row is not one that was cut off. */
  isRagged: boolean;
}

export function isBlank({ cells, problem }: TableRecord): boolean {
  return problem === undefined && cells.every((cell) => cell.trim() === '');
}

export class TableContent implements Content {
  constructor(
    readonly format: TableFormat,
    private readonly records: Records,
    private readonly layout: TableLayout,
  ) {}

  async *read(context: ReadContext, dateOrder?: DateOrder): AsyncGenerator<number> {
    const { header, headerLine, decimalMark } = this.layout;
    const { output } = context;
    const reader = this.format.open(header, context);
    const row = new Row(header, decimalMark);
    row.dateOrder = dateOrder;
    let line = 0;
    for await (const batch of this.records()) {
      for (let at = 0; at < batch.length; at++) {
        const record = batch[at]!;
        line = record.line;
        if (line <= headerLine || isBlank(record) || header.isRepeatedBy(record.cells)) continue;
        if (record.text?.startsWith('#') && record.cells.length < header.width) {
          output.skip('comment lines');
          continue;
        }
        try {
          this.checkShape(record);
          row.cells = record.cells;
          reader.read(row, line);
          if (record.text && row.cells.length < header.width) output.warn(SHORT_ROWS, line);
        } catch (error) {
          if (error instanceof DateOrderNeeded) {
            row.dateOrder = await inferDateOrder(this.records, header, error.column);
            if (row.dateOrder === 'dmy') output.warn('Dates were read with the day before the month.');
            at--;
          } else if (error instanceof InputError) {
            throw new InputError(`Line ${line}: ${error.message}`);
          } else {
            rejectOrThrow(error, output, line, record.text ?? record.cells.join());
          }
        }
      }
      yield line;
    }
    reader.end?.();
    yield line;
  }

  private checkShape({ cells, problem, text }: TableRecord): void {
    if (problem) throw new RowError(problem);
    if (
      (text?.length ?? Infinity) > MAX_CELL_LENGTH &&
      cells.some(({ length }) => length > MAX_CELL_LENGTH)
    ) {
      throw new RowError(`A value is longer than ${MAX_CELL_LENGTH} characters`);
    }
    const { header, isRagged } = this.layout;
    let isWrong = cells.length < header.width && !isRagged;
    for (let at = header.width; at < cells.length; at++) isWrong ||= cells[at]!.trim() !== '';
    if (isWrong)
      throw new RowError(`The row has ${cells.length} values where the header has ${header.width}`);
  }
}
