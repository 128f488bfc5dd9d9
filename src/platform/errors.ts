/** The caller's input is refused: HTTP 400, gRPC INVALID_ARGUMENT, exit code 2. */
export class InputError extends Error {
  readonly problems: readonly FieldProblem[];
  /** Further members for the problem details of a REST answer. */
  extensions?: object;

  constructor(message: string, field?: string | readonly FieldProblem[]) {
    super(message);
    this.problems = typeof field === 'string' ? [{ field, message }] : (field ?? []);
  }
}

export interface FieldProblem {
  /** A path such as `flights[2].origin`. */
  field: string;
  message: string;
}

/** A wrong environment variable: exit code 2. */
export class SettingsError extends InputError {}

/** HTTP 404, gRPC NOT_FOUND, exit code 2. */
export class NotFoundError extends InputError {}

/** Valid input that the present state rules out: HTTP 409, gRPC FAILED_PRECONDITION, exit code 2. */
export class ConflictError extends InputError {}

/** Input past a stated limit: HTTP 413, gRPC RESOURCE_EXHAUSTED, exit code 2. */
export class TooLargeError extends InputError {}

/** No key, or one that is unknown or revoked: HTTP 401, gRPC UNAUTHENTICATED. */
export class UnauthenticatedError extends InputError {}

/** A caller who may not do this: HTTP 403, gRPC PERMISSION_DENIED. */
export class ForbiddenError extends InputError {}

/** A caller past their rate limit: HTTP 429, gRPC RESOURCE_EXHAUSTED. */
export class RateLimitError extends InputError {}

/** Worth trying again later: HTTP 503, gRPC UNAVAILABLE, exit code 1. */
export class UnavailableError extends Error {}

/** HTTP 507, gRPC RESOURCE_EXHAUSTED, exit code 1. */
export class DiskFullError extends UnavailableError {
  constructor(place: string) {
    super(`The disk that holds ${place} is full. Free some space there and try again.`);
  }
}

export function messageOf(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system or Postgres error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
