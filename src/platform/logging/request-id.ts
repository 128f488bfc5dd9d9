import { randomUUID } from 'node:crypto';

export const REQUEST_ID_HEADER = 'x-request-id';

/** The caller's own id where it is harmless in a log and a header, otherwise a new one. */
export function requestIdFrom(header: unknown): string {
  return typeof header === 'string' && /^[\w.:=/+-]{1,128}$/.test(header) ? header : randomUUID();
}
