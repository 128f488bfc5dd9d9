import type { Instant } from '../../../aviation/instant.js';

// The binary format of Postgres's COPY: a header, then for each row a field count and length-prefixed fields.
const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const NULL_LENGTH = -1;
const END_OF_ROWS = -1;
const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);
const WORD = 2 ** 32;
const JSONB_VERSION = '\x01';
/** Up to this many bytes fit in a number that identifies the text. */
const SHORT_TEXT_BYTES = 6;

const viewOf = (bytes: Buffer) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

export class CopyWriter {
  private bytes = Buffer.allocUnsafe(1 << 16);
  private view = viewOf(this.bytes);
  private length = HEADER.copy(this.bytes);

  row(fieldCount: number): void {
    const at = this.reserve(2);
    this.view.setInt16(at, fieldCount);
  }

  instant(value: Instant | null): void {
    if (value === null) return this.null();
    const microseconds = Math.round(value - POSTGRES_EPOCH) * 1000;
    const high = Math.floor(microseconds / WORD);
    const at = this.field(8);
    this.view.setInt32(at, high);
    this.view.setUint32(at + 4, microseconds - high * WORD);
  }

  integer(value: number | null): void {
    if (value === null) return this.null();
    const at = this.field(4);
    this.view.setInt32(at, Math.round(value));
  }

  double(value: number | null): void {
    if (value === null) return this.null();
    const at = this.field(8);
    this.view.setFloat64(at, value);
  }

  boolean(value: boolean): void {
    const at = this.field(1);
    this.bytes[at] = value ? 1 : 0;
  }

  text(value: string | null): void {
    if (value === null) return this.null();
    if (value.length <= 8 && this.asciiText(value)) return;
    // Postgres cannot store the character 0.
    const storable = value.replaceAll('\0', '\uFFFD');
    const at = this.field(Buffer.byteLength(storable));
    this.bytes.write(storable, at);
  }

  json(value: unknown): void {
    this.text(JSONB_VERSION + JSON.stringify(value));
  }

  finish(): Buffer {
    this.row(END_OF_ROWS);
    return this.bytes.subarray(0, this.length);
  }

  /** For codes, this is several times faster than a call into the runtime. */
  private asciiText(value: string): boolean {
    const at = this.field(value.length);
    for (let i = 0; i < value.length; i++) {
      const code = value.charCodeAt(i);
      if (code === 0 || code > 127) {
        this.length = at - 4;
        return false;
      }
      this.bytes[at + i] = code;
    }
    return true;
  }

  private null(): void {
    const at = this.reserve(4);
    this.view.setInt32(at, NULL_LENGTH);
  }

  private field(size: number): number {
    const at = this.reserve(4 + size);
    this.view.setInt32(at, size);
    return at + 4;
  }

  /** It may replace `bytes` and `view`, so call it before reading either. */
  private reserve(size: number): number {
    const at = this.length;
    this.length += size;
    if (this.length > this.bytes.length) {
      const larger = Buffer.allocUnsafe(2 * this.length);
      this.bytes.copy(larger, 0, 0, at);
      this.bytes = larger;
      this.view = viewOf(larger);
    }
    return at;
  }
}

export class CopyReader {
  private readonly view: DataView;
  private at = HEADER.length;
  /** Codes repeat, so rows share their strings. */
  private readonly shortTexts = new Map<number, string>();

  constructor(private readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  nextRow(): boolean {
    this.at += 2;
    return this.view.getInt16(this.at - 2) !== END_OF_ROWS;
  }

  instant(): Instant | null {
    if (this.field() === NULL_LENGTH) return null;
    const microseconds = this.view.getInt32(this.at - 8) * WORD + this.view.getUint32(this.at - 4);
    return POSTGRES_EPOCH + microseconds / 1000;
  }

  integer(): number | null {
    return this.field() === NULL_LENGTH ? null : this.view.getInt32(this.at - 4);
  }

  double(): number | null {
    return this.field() === NULL_LENGTH ? null : this.view.getFloat64(this.at - 8);
  }

  boolean(): boolean {
    this.field();
    return this.bytes[this.at - 1] === 1;
  }

  text(): string | null {
    const size = this.field();
    if (size === NULL_LENGTH) return null;
    const start = this.at - size;
    if (size > SHORT_TEXT_BYTES) return this.bytes.toString('utf8', start, this.at);
    let key = 0;
    for (let i = start; i < this.at; i++) key = key * 256 + this.bytes[i]!;
    let text = this.shortTexts.get(key);
    if (text === undefined) this.shortTexts.set(key, (text = this.bytes.toString('utf8', start, this.at)));
    return text;
  }

  json(): unknown {
    return JSON.parse(this.text()!.slice(JSONB_VERSION.length));
  }

  /** Moves past a field and gives its size. */
  private field(): number {
    const size = this.view.getInt32(this.at);
    this.at += size === NULL_LENGTH ? 4 : 4 + size;
    return size;
  }
}
