import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { nameFullDisk } from '../../platform/disk.js';
import { getFromService, ServiceError } from '../../platform/http/outbound.js';
import type { TemporaryFolder } from '../../platform/temporary-folder.js';
import { PartFile } from './part-file.js';
import type { RemoteFile } from './sources.js';

const MAX_ATTEMPTS = 6;
/** Both services can think for minutes before their first byte. */
const SILENCE_TIMEOUT_MS = 240_000;
const MAX_FILE_BYTES = 1024 ** 3;

export interface DownloadControls {
  signal?: AbortSignal;
  onProgress?: (step: string, detail: string) => void;
}

/** Saves files into a folder one at a time, with pauses. It tries again, and continues a part that it finds. */
export class Fetcher {
  private nextRequestAt = 0;

  constructor(
    /** Unfinished files stay in `parts`, for a later download to resume. Finished ones go to a temporary folder. */
    private readonly folders: { parts: string; whole: TemporaryFolder },
    private readonly pauseMs: number,
    private readonly controls: DownloadControls,
  ) {}

  /** The path of the saved file, which the caller removes; undefined if the service has no such file. */
  async fetch(file: RemoteFile): Promise<string | undefined> {
    const { signal, onProgress } = this.controls;
    const target = path.join(this.folders.whole.path, file.name);
    for (let attempt = 1; ; attempt++) {
      await sleep(Math.max(0, this.nextRequestAt - performance.now()), undefined, { signal });
      let pauseMs = this.pauseMs;
      try {
        onProgress?.(`Downloading ${file.name}`, 'waiting for an answer');
        await this.save(file, target).catch(nameFullDisk(this.folders.whole.place));
        return target;
      } catch (error) {
        if (!(error instanceof ServiceError)) throw error;
        if (error.status === 404) return undefined;
        if (attempt === MAX_ATTEMPTS || !isTransient(error)) {
          throw new ServiceError(`${error.message} for ${file.name}`, error.status);
        }
        pauseMs = Math.max(this.pauseMs * 2 ** attempt, error.retryAfterMs);
        onProgress?.(error.message, `trying again in ${Math.ceil(pauseMs / 1000)} s`);
      } finally {
        this.nextRequestAt = performance.now() + pauseMs;
      }
    }
  }

  private async save({ service, url, name }: RemoteFile, target: string): Promise<void> {
    const { signal, onProgress } = this.controls;
    const part = new PartFile(path.join(this.folders.parts, name));
    const start = await part.resumption();
    const request = {
      service,
      url,
      // Ranges count the bytes as sent. `If-Range` gets the whole file if it has changed since the part.
      headers: {
        'accept-encoding': 'identity',
        ...(start && { range: `bytes=${start.bytes}-`, 'if-range': start.version }),
      },
      timeoutMs: SILENCE_TIMEOUT_MS,
      timeoutRestarts: true,
      maxBytes: MAX_FILE_BYTES,
      signal,
    };
    await getFromService(request, async (response, body) => {
      const { status, headers } = response;
      const continues = status === 206 && headers.get('content-range')?.startsWith(`bytes ${start?.bytes}-`);
      if (status === 416 || (status === 206 && !continues)) {
        await part.discard();
        throw new ServiceError(`${service} could not continue the file`);
      }
      if (!response.ok) throw ServiceError.ofResponse(service, response);
      if (!continues) await part.restart(versionOf(headers));

      let bytes = start && continues ? start.bytes : 0;
      const length = Number(headers.get('content-length'));
      const total = length > 0 ? ` of ${megabytes(bytes + length)}` : '';
      for await (const chunk of body) {
        await part.append(chunk);
        bytes += chunk.length;
        onProgress?.(`Downloading ${name}`, `${megabytes(bytes)}${total} MB`);
      }
    });
    await part.finish(target);
  }
}

/**
 * The ETag or date by which a download can be resumed, or empty without one. A weak ETag does not promise the same
 * bytes.
 */
function versionOf(headers: Headers): string {
  const tag = headers.get('etag');
  return (tag?.startsWith('"') ? tag : headers.get('last-modified')) ?? '';
}

function isTransient({ status }: ServiceError): boolean {
  return status === undefined || status === 408 || status === 429 || status >= 500;
}

function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(1);
}
