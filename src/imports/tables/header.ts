/** The index of a column, or `ABSENT`. A row reads an absent column as empty. */
export type Column = number;
export const ABSENT: Column = -1;

/** A sky has at most six layers, and each repeated column is read for every row. */
const MAX_REPEATS = 32;

/** Letter case, spaces and punctuation do not tell columns apart: `FL_DATE` is `fl date` and `FlDate`. */
function normalised(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\d]/gu, '');
}

export class Header {
  readonly names: readonly string[];
  /** Columns up to the last that has a name; BTS ends each line with a comma. */
  readonly width: number;
  private readonly keys: readonly string[];

  constructor(cells: readonly string[]) {
    this.names = cells.map((cell) => cell.trim());
    const keys = cells.map(normalised);
    this.width = keys.findLastIndex(Boolean) + 1;
    this.keys = keys.slice(0, this.width);
  }

  /** The first of these names that the header has. */
  find(...names: string[]): Column {
    for (const name of names) {
      const column = this.keys.indexOf(normalised(name));
      if (column !== ABSENT) return column;
    }
    return ABSENT;
  }

  /** Every column of this name, for layouts that repeat one. */
  findAll(name: string): Column[] {
    const wanted = normalised(name);
    return this.keys.flatMap((key, column) => (key === wanted ? [column] : [])).slice(0, MAX_REPEATS);
  }

  hasAll(...names: string[]): boolean {
    return names.every((name) => this.find(name) !== ABSENT);
  }

  isRepeatedBy(cells: readonly string[]): boolean {
    // The lengths settle nearly every row without the cost of normalising it.
    if (
      cells.length < this.width ||
      cells[0]?.trim().length !== this.names[0]?.length ||
      cells[1]?.trim().length !== this.names[1]?.length
    )
      return false;
    return this.keys.every((key, column) => key === normalised(cells[column] ?? ''));
  }
}
