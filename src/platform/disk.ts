import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { codeOf, DiskFullError, messageOf } from './errors.js';

const POSTGRES_DISK_FULL = '53100';
/** DuckDB and Postgres's programs pass on the system's words, without a code. */
const NO_SPACE_MESSAGE = /No space left on device|Dis[ck] quota exceeded/;
/** Postgres writes its log in files of 16 MiB, and stops when it cannot make the next. */
const LEAST_USABLE_BYTES = 32 * 2 ** 20;

export const dataFolderDisk = (home: string) => `the data folder ${home} (FLIGHTCAST_HOME)`;
export const temporaryFolderDisk = () => `the temporary folder ${tmpdir()} (TMPDIR)`;

/** The error as a `DiskFullError` if it comes of a full disk. `place` is what was being written to. */
export function asDiskFull(error: unknown, place = 'a file being written'): DiskFullError | undefined {
  if (error instanceof DiskFullError) return error;
  const code = codeOf(error);
  if (code === POSTGRES_DISK_FULL)
    return new DiskFullError('the database (FLIGHTCAST_HOME, or the server of DATABASE_URL)');
  const isFull = code ? code === 'ENOSPC' || code === 'EDQUOT' : NO_SPACE_MESSAGE.test(messageOf(error));
  return isFull ? new DiskFullError(place) : undefined;
}

/** For `catch`. The system's error for a failed write does not say which file it was. */
export function nameFullDisk(place: string): (error: unknown) => never {
  return (error) => {
    throw asDiskFull(error, place) ?? error;
  };
}

/** Explains why an embedded Postgres is down, since a server that has stopped cannot say so itself. */
export function assertDataFolderHasSpace(home: string): void {
  let freeBytes;
  try {
    const { bavail, bsize } = statfsSync(home);
    freeBytes = bavail * bsize;
  } catch {
    return;
  }
  if (freeBytes < LEAST_USABLE_BYTES) throw new DiskFullError(dataFolderDisk(home));
}
