import type { Airport } from '../../aviation/airports/airport.js';
import type { PlannedFlight } from '../../aviation/features/query.js';
import { standardCarrier } from '../../aviation/flights/carriers.js';
import { type Instant, MINUTE } from '../../aviation/instant.js';
import { Vocabulary } from '../../common/vocabulary.js';

export const BYTES_PER_FLIGHT = 41;
const LONGEST_MINUTES = 2 ** 15 - 1;

/** A run's labelled flights in order of departure, compact enough to hold many millions. */
export class FlightTable {
  size = 0;
  /** Whether any flight has news, so that its state at a lead time may differ from the one held here. */
  hasNews = false;
  readonly labels: Uint8Array;
  /** See `countedDelayMinutes`. */
  readonly countedDelays: Int16Array;
  readonly departures: Float64Array;
  private readonly arrivals: Float64Array;
  private readonly arrivalDelays: Int16Array;
  /** Five for each flight: carrier, number, tail, origin and destination. */
  private readonly codes: Int32Array;
  private readonly texts = new Vocabulary<string | null>();
  private readonly airports = new Vocabulary<Airport>();

  constructor(
    capacity: number,
    private readonly thresholdMinutes: number,
  ) {
    this.labels = new Uint8Array(capacity);
    this.countedDelays = new Int16Array(capacity);
    this.departures = new Float64Array(capacity);
    this.arrivals = new Float64Array(capacity);
    this.arrivalDelays = new Int16Array(capacity);
    this.codes = new Int32Array(5 * capacity);
  }

  add(planned: PlannedFlight, arrivalDelayMinutes: number, countedDelayMinutes: number): void {
    const { codes, texts, airports } = this;
    const flight = this.size++;
    this.labels[flight] = Number(countedDelayMinutes >= this.thresholdMinutes);
    this.countedDelays[flight] = Math.min(countedDelayMinutes, LONGEST_MINUTES);
    this.arrivalDelays[flight] = Math.min(arrivalDelayMinutes, LONGEST_MINUTES);
    this.departures[flight] = planned.scheduledDeparture;
    this.arrivals[flight] = planned.scheduledArrival;
    codes[5 * flight] = texts.encode(standardCarrier(planned.carrier));
    codes[5 * flight + 1] = texts.encode(planned.flightNumber);
    codes[5 * flight + 2] = texts.encode(planned.tailNumber);
    codes[5 * flight + 3] = airports.encode(planned.origin);
    codes[5 * flight + 4] = airports.encode(planned.destination);
  }

  planned(flight: number): PlannedFlight {
    const { codes, texts, airports } = this;
    return {
      carrier: texts.keys[codes[5 * flight]!] ?? null,
      flightNumber: texts.keys[codes[5 * flight + 1]!] ?? null,
      tailNumber: texts.keys[codes[5 * flight + 2]!] ?? null,
      origin: airports.keys[codes[5 * flight + 3]!]!,
      destination: airports.keys[codes[5 * flight + 4]!]!,
      scheduledDeparture: this.departures[flight]!,
      scheduledArrival: this.arrivals[flight]!,
    };
  }

  /** When the flight's label became known. */
  landedAt(flight: number): Instant {
    return this.arrivals[flight]! + this.arrivalDelays[flight]! * MINUTE;
  }
}
