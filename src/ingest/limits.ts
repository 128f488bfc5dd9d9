import { numberSetting } from '../platform/config/environment.js';

export const MEGABYTE = 1024 * 1024;

/** What a file may not exceed. */
export class Limits {
  readonly fileBytes = numberSetting('FLIGHTCAST_MAX_FILE_MB', 2048, { min: 0.001 }) * MEGABYTE;
  readonly unpackedBytes = numberSetting('FLIGHTCAST_MAX_UNPACKED_MB', 8192, { min: 0.001 }) * MEGABYTE;
}

/** Tables shrink some 5 to 30 times. Far more than that is a bomb, and worth refusing before it is unpacked. */
export const MAX_UNPACKING_RATIO = 200;
/** Up to this size any ratio is harmless. */
export const HARMLESS_BYTES = 32 * MEGABYTE;
export const MAX_LINE_LENGTH = MEGABYTE;
export const MAX_CELL_LENGTH = 10_000;
export const MAX_ARCHIVE_ENTRIES = 1000;
export const MAX_CONTAINER_DEPTH = 3;

export function formatMegabytes(bytes: number): string {
  return `${Number((bytes / MEGABYTE).toFixed(3))} MB`;
}
