/** Postgres refuses NUL in text, and half a surrogate pair in `jsonb`. */
export function storableText(text: string): string {
  return text.toWellFormed().replaceAll('\0', '\uFFFD');
}
