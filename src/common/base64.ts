/** Large arrays travel in JSON as base64 of their little-endian bytes: exact, small and quick to read. */
export function toBase64(array: ArrayBufferView): string {
  return Buffer.from(array.buffer, array.byteOffset, array.byteLength).toString('base64');
}

export function fromBase64(text: string): SharedArrayBuffer {
  const buffer = new SharedArrayBuffer(Buffer.byteLength(text, 'base64'));
  Buffer.from(buffer).write(text, 'base64');
  return buffer;
}
