import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { Access } from '../auth/scope.js';
import { numberSetting } from '../config/environment.js';
import { ProcessRole } from '../config/process-role.js';
import { UnavailableError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { MetricsService } from '../metrics/metrics.service.js';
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
export class LoadSheddingService implements OnModuleInit, OnModuleDestroy {
  private readonly mostInFlight = numberSetting('FLIGHTCAST_MAX_IN_FLIGHT', 2048, { min: 1 });
  private readonly longestDelayMs = numberSetting('FLIGHTCAST_MAX_DELAY_MS', 250, { min: 1 });
  private readonly budget = new TurnBudget(this.longestDelayMs);
  private readonly pacer = new Pacer(this.longestDelayMs);
  private inFlight = 0;
  private warnedAtMs = -Infinity;
  private sampling?: NodeJS.Timeout;

  constructor(
    private readonly duties: ProcessRole,
    metrics: MetricsService,
  ) {
    const gauge = metrics.gauge({
      name: 'flightcast_requests_in_flight',
      help: 'Admitted calls that have no answer yet.',
      collect: (): void => gauge.set(this.inFlight),
    });
  }

  /** Throws the refusal, or admits a call that must later `leave`. */
  enter(): void {
    if (!this.budget.admit() || this.inFlight >= this.mostInFlight) this.refuse();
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

  onModuleInit(): void {
    if (!this.duties.api) return;
    let sampledAtMs = performance.now();
    this.sampling = setInterval(() => {
      const nowMs = performance.now();
      this.budget.sample(nowMs - sampledAtMs);
      sampledAtMs = nowMs;
    }, SAMPLE_MS).unref();
  }

  onModuleDestroy(): void {
    clearInterval(this.sampling);
  }

  private refuse(): never {
    if (performance.now() - this.warnedAtMs > WARNING_PAUSE_MS) {
      this.warnedAtMs = performance.now();
      log.warn({ inFlight: this.inFlight }, 'Overloaded: refusing some calls');
    }
    throw OVERLOADED;
  }
}
