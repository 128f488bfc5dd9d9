/** Why a row is set aside. */
export class RowError extends Error {
  constructor(message: string) {
    // A stack trace would cost more than reading the row.
    const { stackTraceLimit } = Error;
    Error.stackTraceLimit = 0;
    super(message);
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** A row that names an airport or a station which a reference table, once imported, may resolve. */
export class UnresolvedError extends RowError {
  constructor(
    readonly what: 'airport' | 'station',
    readonly id: string,
  ) {
    super(`Unknown ${what} ${quoted(id)}`);
  }
}

const MAX_QUOTED_LENGTH = 40;

/** A value from a file, short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > MAX_QUOTED_LENGTH ? `${text.slice(0, MAX_QUOTED_LENGTH)}…` : text}"`;
}
