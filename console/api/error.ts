import type { Problem } from './generated/schema';

/** A refusal by the service, or with status 0 no answer at all. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly fields: NonNullable<Problem['errors']> = [],
  ) {
    super(message);
  }
}

export const unreachable = () =>
  new ApiError(0, 'The service did not answer. Check that it is running and that you are connected.');

/** A proxy in front of the service may answer with something other than problem details. */
export function refusal(status: number, body: string): ApiError {
  try {
    const { detail, errors } = JSON.parse(body) as Partial<Problem>;
    if (detail) return new ApiError(status, detail, errors);
  } catch {
    // Not JSON.
  }
  return new ApiError(status, `The service answered with HTTP status ${status}. Its log may say why.`);
}

export const statusOf = (error: unknown) => (error instanceof ApiError ? error.status : undefined);

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
