import { codeOf } from '../errors.js';

/** Postgres refuses NUL in text, and half a surrogate pair in `jsonb`. */
export function storableText(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\uFFFD');
}

export function isUnstorableText(error: unknown): boolean {
  return ['22021', '22P05'].includes(codeOf(error) ?? '');
}
