import { createQuerySerializer } from 'openapi-fetch';
import { refusal, unreachable } from './error';
import type { ImportResult, paths } from './generated/schema';
import { authorization } from './key';

export type UploadOptions = NonNullable<paths['/v1/imports']['post']['parameters']['query']>;

export class UnreadableFileError extends Error {
  constructor(names: string[]) {
    super(
      `${names.join(', ')} changed on disk after being chosen, or can no longer be read. ` +
        'Nothing was stored. Choose the files again.',
    );
  }
}

/**
 * One request for all files, so that reference tables are read first. A refused file is part of the result. It
 * throws only where the request failed as a whole.
 */
export async function upload(
  files: File[],
  options: UploadOptions,
  onProgress: (fraction: number) => void,
): Promise<ImportResult> {
  const { status, responseText } = await send(files, options, onProgress);
  if (status === 0) throw (await unreadableAmong(files)) ?? unreachable();
  const result = resultIn(responseText);
  if (!result) throw refusal(status, responseText);
  return result;
}

/** `fetch` cannot report its progress. Without an answer, the status is 0. */
function send(files: File[], options: UploadOptions, onProgress: (fraction: number) => void) {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return new Promise<XMLHttpRequest>((resolve) => {
    const request = new XMLHttpRequest();
    request.open('POST', `/v1/imports?${createQuerySerializer()(options)}`);
    for (const [name, value] of Object.entries(authorization())) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
    request.upload.onload = () => onProgress(1);
    request.onloadend = () => resolve(request);
    request.send(body);
  });
}

function resultIn(answer: string): ImportResult | undefined {
  try {
    const result = JSON.parse(answer) as ImportResult;
    return Array.isArray(result.files) ? result : undefined;
  } catch {
    return undefined;
  }
}

/** A browser will not send a file that has changed since it was chosen, and reports that as a network error. */
async function unreadableAmong(files: File[]): Promise<UnreadableFileError | undefined> {
  // A deleted file may claim to be empty, and an empty slice is read without a look at the disk.
  const reads = await Promise.allSettled(
    files.map((file) => (file.size > 0 ? file.slice(0, 1) : file).arrayBuffer()),
  );
  const names = files.filter((_, place) => reads[place]!.status === 'rejected').map(({ name }) => name);
  return names.length > 0 ? new UnreadableFileError(names) : undefined;
}
