import { HOUR, type Instant } from '../../aviation/instant.js';
import { MAX_ENTRIES } from './weather-client.service.js';

/** Twelve hourly slots, and the report in force at the start of the oldest. */
const HISTORY_HOURS = 13;
/** Each poll reaches this much further back, for reports and corrections that arrive late. */
const OVERLAP_HOURS = 1;
/**
 * The expected number, special reports included. If a reply is cut off anyway, the batch is split in two and asked
 * again.
 */
const REPORTS_PER_HOUR = 2;
const MAX_STATIONS_PER_REQUEST = 100;

const FIRST_RETRY_MS = 5000;
const MAX_RETRY_INTERVALS = 5;

export interface Batch {
  stations: string[];
  /** How far back to ask, so that no report since the last poll is missed. */
  hours: number | undefined;
}

/** When each station is due for one product, and how long to hold off after a failure. */
export class PollSchedule {
  private readonly polledAt = new Map<string, Instant>();
  private roundAt = -Infinity;
  private failures = 0;
  private retryAt = 0;

  constructor(
    private readonly intervalMs: number,
    /** False where only each station's latest report is wanted. */
    private readonly asksForHistory: boolean,
  ) {}

  /**
   * The batches to ask for now. Each interval starts a round over all stations; within it, only those not yet
   * polled are due.
   */
  due(stations: string[], now: Instant): Batch[] {
    if (now < this.retryAt) return [];
    if (now - this.roundAt >= this.intervalMs) this.roundAt = now;
    const batches: Batch[] = [];
    const filling = new Map<Batch['hours'], Batch>();
    // Longest waiting first, so that repeated failures late in a round starve nobody.
    const waiting = stations
      .map((station) => ({ station, polledAt: this.polledAt.get(station) ?? 0 }))
      .filter(({ polledAt }) => polledAt < this.roundAt)
      .sort((a, b) => a.polledAt - b.polledAt);
    for (const { station, polledAt } of waiting) {
      const hours = this.asksForHistory ? hoursToCover(now - polledAt) : undefined;
      const batch = filling.get(hours);
      if (batch && batch.stations.length < stationsPerRequest(hours)) {
        batch.stations.push(station);
      } else {
        batches.push({ stations: [station], hours });
        filling.set(hours, batches.at(-1)!);
      }
    }
    return batches;
  }

  succeeded({ stations }: Batch, now: Instant): void {
    this.failures = 0;
    for (const station of stations) this.polledAt.set(station, now);
  }

  /** Exponential backoff, with jitter so that installations do not all retry at once. */
  failed(now: Instant): void {
    const first = Math.min(FIRST_RETRY_MS, this.intervalMs);
    const pauseMs = Math.min(first * 2 ** this.failures++, MAX_RETRY_INTERVALS * this.intervalMs);
    this.holdUntil(now + pauseMs * (1 + Math.random() / 4));
  }

  holdUntil(instant: Instant): void {
    this.retryAt = Math.max(this.retryAt, instant);
  }
}

function hoursToCover(gapMs: number): number {
  return Math.min(HISTORY_HOURS, Math.ceil(gapMs / HOUR) + OVERLAP_HOURS);
}

function stationsPerRequest(hours = 1): number {
  return Math.min(MAX_STATIONS_PER_REQUEST, Math.floor(MAX_ENTRIES / (hours * REPORTS_PER_HOUR)));
}
