import { codeOf, UnavailableError } from '../errors.js';
import { VERSION } from '../package.js';

const MAX_RETRY_AFTER_MS = 3_600_000;

/** An outside service failed. The message leaves its address out, which may hold a secret. */
export class ServiceError extends UnavailableError {
  constructor(
    message: string,
    /** Undefined if no whole answer came. */
    readonly status?: number,
    readonly retryAfterMs = 0,
  ) {
    super(message);
  }

  static ofResponse(service: string, { status, headers }: Response): ServiceError {
    // Either seconds or a date.
    const retryAfter = headers.get('retry-after') ?? '';
    // eslint-disable-next-line no-restricted-syntax -- The date is by the other service's time.
    const waitMs = /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now();
    return new ServiceError(
      `${service} answered ${status}`,
      status,
      Math.min(waitMs || 0, MAX_RETRY_AFTER_MS),
    );
  }
}

export interface OutboundRequest {
  /** For messages: `The weather service`. */
  service: string;
  url: string;
  headers?: Record<string, string>;
  timeoutMs: number;
  /** Whether the time-out counts from the last piece of the body, as suits a large file, or from the start. */
  timeoutRestarts?: boolean;
  maxBytes: number;
  signal?: AbortSignal;
}

/** A GET with our User-Agent and limits on time and size. `read` is given the answer whatever its status. */
export async function getFromService<Result>(
  { service, url, headers, timeoutMs, timeoutRestarts, maxBytes, signal }: OutboundRequest,
  read: (response: Response, body: AsyncIterable<Uint8Array>) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  const call = new AbortController();
  const abort = (): void => call.abort();
  const timer = setTimeout(abort, timeoutMs);
  signal?.addEventListener('abort', abort);

  const fail = (error: unknown): never => {
    signal?.throwIfAborted();
    if (call.signal.aborted) throw new ServiceError(`${service} did not answer within ${timeoutMs / 1000} s`);
    const cause = (error instanceof Error && codeOf(error.cause)) || 'connection failed';
    throw new ServiceError(`${service} is unreachable (${cause})`);
  };

  async function* bodyOf(response: Response): AsyncGenerator<Uint8Array> {
    const reader = (response.body as ReadableStream<Uint8Array> | null)?.getReader();
    for (let bytes = 0; reader;) {
      const { done, value } = await reader.read().catch(fail);
      if (done) return;
      bytes += value.length;
      if (bytes > maxBytes) throw new ServiceError(`${service} sent over ${maxBytes} bytes`, response.status);
      if (timeoutRestarts) timer.refresh();
      yield value;
    }
  }

  try {
    const response = await fetch(url, {
      headers: { 'user-agent': `flightcast/${VERSION}`, ...headers },
      signal: call.signal,
    }).catch(fail);
    return await read(response, bodyOf(response));
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
    // Frees the connection of a body that was not read.
    abort();
  }
}
