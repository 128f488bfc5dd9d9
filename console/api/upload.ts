import { createQuerySerializer } from 'openapi-fetch';
import { refusal, unreachable } from './error';
import type { ImportResult, paths } from './generated/schema';
import { authorization } from './key';

export type UploadOptions = NonNullable<paths['/v1/imports']['post']['parameters']['query']>;

/** One request for all files, so that reference tables are read first. `fetch` cannot report its progress. */
export function upload(
  files: File[],
  options: UploadOptions,
  onProgress: (fraction: number) => void,
): Promise<ImportResult> {
  const body = new FormData();
  for (const file of files) body.append('file', file);
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('POST', `/v1/imports?${createQuerySerializer()(options)}`);
    for (const [name, value] of Object.entries(authorization())) request.setRequestHeader(name, value);
    request.upload.onprogress = ({ loaded, total }) => onProgress(total ? loaded / total : 0);
    request.upload.onload = () => onProgress(1);
    request.onerror = () => reject(unreachable());
    request.onload = () =>
      request.status === 201
        ? resolve(JSON.parse(request.responseText) as ImportResult)
        : reject(refusal(request.status, request.responseText));
    request.send(body);
  });
}
