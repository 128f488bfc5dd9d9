import { randomUUID } from 'node:crypto';
import type { Instant } from '../../aviation/instant.js';

let last = { at: 0, prefix: '' };

/**
 * A version 7 UUID, which starts with the time. Libraries ask the system for random bytes for each one, which slows
 * a batch.
 */
export function newPredictionId(now: Instant): string {
  if (now !== last.at) last = { at: now, prefix: `${prefixAt(now)}-7` };
  return last.prefix + randomUUID().slice(15);
}

export function instantOfId(id: string): Instant {
  return parseInt(id.slice(0, 8) + id.slice(9, 13), 16);
}

/** Below every id made at or after `instant`, and above all earlier ones. */
export function lowestIdAt(instant: Instant): string {
  return `${prefixAt(Math.max(0, instant))}-0000-0000-000000000000`;
}

function prefixAt(instant: Instant): string {
  const hex = instant.toString(16).padStart(12, '0');
  return `${hex.slice(0, 8)}-${hex.slice(8)}`;
}
