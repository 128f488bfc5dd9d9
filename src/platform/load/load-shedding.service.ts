import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { Access } from '../auth/scope.js';
import { UnavailableError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { MetricsService } from '../metrics/metrics.service.js';
import { PlatformSettings } from '../platform.settings.js';
import { type Backlog, Pacer } from './pacer.js';
import { SAMPLE_MS, TurnBudget } from './turn-budget.js';

const WARNING_PAUSE_MS = 10_000;
const log = loggerFor('load');

/** Made once: capturing a stack for each refusal would add to the overload. */
const OVERLOADED = new UnavailableError('This server is overloaded. Try again shortly.');

/** An operator can still get through to an overloaded server. */
export function mayBeShed(access: Access): boolean {
  return access !== 'admin' && access !== 'public';
}

/** Refuses calls at once when they would otherwise queue: for the processor, or for the database. */
@Injectable()
export class LoadSheddingService {
  private readonly budget: TurnBudget;
  private readonly pacer: Pacer;
  private inFlight = 0;
  private warnedAtMs = -Infinity;
  private sampledAtMs = performance.now();

  constructor(
    private readonly settings: PlatformSettings,
    metrics: MetricsService,
  ) {
    this.budget = new TurnBudget(settings.maxDelayMs);
    this.pacer = new Pacer(settings.maxDelayMs);
    const gauge = metrics.gauge({
      name: 'flightcast_requests_in_flight',
      help: 'Admitted calls that have no answer yet.',
      collect: (): void => gauge.set(this.inFlight),
    });
  }

  /** Throws the refusal, or admits a call that must later `leave`. */
  enter(): void {
    if (!this.budget.admit() || this.inFlight >= this.settings.maxInFlight) this.refuse();
    this.inFlight++;
  }

  leave(): void {
    this.inFlight--;
  }

  /** Throws the refusal, or admits bulk work, which must await the result before each of its pieces. */
  admitBulk(backlog?: Backlog): () => Promise<void> {
    if (this.pacer.isBehind) this.refuse();
    return () => this.pacer.turn(backlog);
  }

  /**
   * Pauses bulk work for one turn of the event loop. Node accepts only one connection in each turn, and those
   * behind it wait in the kernel, where they cannot be refused.
   */
  noteConnection(): void {
    this.pacer.skipTurn();
  }

  @Interval(SAMPLE_MS)
  sample(): void {
    const nowMs = performance.now();
    this.budget.sample(nowMs - this.sampledAtMs);
    this.sampledAtMs = nowMs;
  }

  private refuse(): never {
    if (performance.now() - this.warnedAtMs > WARNING_PAUSE_MS) {
      this.warnedAtMs = performance.now();
      log.warn({ inFlight: this.inFlight }, 'Overloaded: refusing some calls');
    }
    throw OVERLOADED;
  }
}
