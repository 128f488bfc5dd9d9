import type { PlannedFlight } from '../../aviation/features/query.js';
import type { Instant } from '../../aviation/instant.js';
import { storableText } from '../../platform/database/text.js';

export interface LogEntry {
  /** From `newPredictionId`. */
  id: string;
  flight: PlannedFlight;
  /** Left out for a flight that is not stored. */
  flightId?: string;
  /** Whether the answer came too late to be a forecast. */
  settled: boolean;
  asOf: Instant;
  model: { name: string; version: number };
  probability: number;
  /** The raw row that the model scored. It is copied at once. */
  features: Float32Array;
  /** Whether the request brought weather of its own. */
  suppliedWeather: boolean;
  shadow?: { version: number; probability: number };
}

/** In the order that `LogBatch.add` writes them. */
export const LOG_COLUMNS = `id, as_of, scheduled_departure, scheduled_arrival, probability, shadow_probability,
  model_version, shadow_version, supplied_weather, model_name, carrier, flight_number, tail_number, origin,
  destination, flight_id, settled, features`;
const COLUMN_COUNT = LOG_COLUMNS.split(',').length;

export const BATCH_BYTES = 512 * 1024;
const HEADER = Buffer.from('PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0', 'latin1');
const POSTGRES_EPOCH = Date.UTC(2000, 0, 1);
const MAX_TEXT_LENGTH = 200;
/** Room for all of a row but its features, and for the trailer. */
const ROW_MARGIN_BYTES = 256 + 7 * 3 * MAX_TEXT_LENGTH;
const NULL = -1;
const END = -1;

/** Rows in the binary format of COPY. Written as they come, so that a request leaves no garbage behind. */
export class LogBatch {
  rows = 0;
  /** The id of the first row, which tells the day of the batch. */
  firstId = '';
  private readonly bytes = Buffer.allocUnsafeSlow(BATCH_BYTES);
  private readonly view = new DataView(this.bytes.buffer);
  private at = HEADER.copy(this.bytes);

  hasRoomFor({ features }: LogEntry): boolean {
    return this.at + features.byteLength + ROW_MARGIN_BYTES <= BATCH_BYTES;
  }

  add({
    id,
    flight,
    flightId,
    settled,
    asOf,
    model,
    probability,
    features,
    suppliedWeather,
    shadow,
  }: LogEntry): void {
    if (this.rows++ === 0) this.firstId = id;
    this.view.setInt16(this.at, COLUMN_COUNT);
    this.at += 2;
    this.uuid(id);
    this.instant(asOf);
    this.instant(flight.scheduledDeparture);
    this.instant(flight.scheduledArrival);
    this.double(probability);
    this.double(shadow?.probability);
    this.integer(model.version);
    this.integer(shadow?.version);
    this.bytes[this.field(1)] = Number(suppliedWeather);
    this.text(model.name);
    this.text(flight.carrier);
    this.text(flight.flightNumber);
    this.text(flight.tailNumber);
    this.text(flight.origin.code);
    this.text(flight.destination.code);
    this.text(flightId ?? null);
    this.bytes[this.field(1)] = Number(settled);
    const { buffer, byteOffset, byteLength } = features;
    this.bytes.set(new Uint8Array(buffer, byteOffset, byteLength), this.field(byteLength));
  }

  clear(): this {
    this.rows = 0;
    this.at = HEADER.length;
    return this;
  }

  get copyData(): Buffer {
    this.view.setInt16(this.at, END);
    return this.bytes.subarray(0, this.at + 2);
  }

  /** Writes a field's length, and returns the offset at which its value goes. */
  private field(length: number): number {
    this.view.setInt32(this.at, length);
    const start = this.at + 4;
    this.at = start + Math.max(0, length);
    return start;
  }

  private uuid(id: string): void {
    // The value of a hexadecimal digit: the low four bits of its character code, plus 9 for a letter.
    const digit = (code: number) => (code & 15) + 9 * (code >> 6);
    for (let to = this.field(16), from = 0; to < this.at; to++, from += 2) {
      if (id[from] === '-') from++;
      this.bytes[to] = (digit(id.charCodeAt(from)) << 4) | digit(id.charCodeAt(from + 1));
    }
  }

  /** Microseconds as 64 bits, without the cost of a BigInt. */
  private instant(instant: Instant): void {
    const microseconds = (instant - POSTGRES_EPOCH) * 1000;
    const start = this.field(8);
    this.view.setInt32(start, Math.floor(microseconds / 2 ** 32));
    this.view.setUint32(start + 4, microseconds >>> 0);
  }

  private double(value: number | undefined): void {
    if (value === undefined) this.field(NULL);
    else this.view.setFloat64(this.field(8), value);
  }

  private integer(value: number | undefined): void {
    if (value === undefined) this.field(NULL);
    else this.view.setInt32(this.field(4), value);
  }

  private text(text: string | null): void {
    if (text === null) return void this.field(NULL);
    const start = this.at + 4;
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code === 0 || code > 127 || i === MAX_TEXT_LENGTH) {
        return void this.field(this.bytes.write(storableText(text.slice(0, MAX_TEXT_LENGTH)), start));
      }
      this.bytes[start + i] = code;
    }
    this.field(text.length);
  }
}
