import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import type { Airport } from '../aviation/airports/airport.js';
import { HOUR, type Instant } from '../aviation/instant.js';
import { Clock } from '../platform/clock.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { loggerFor } from '../platform/logging/logger.js';
import { repeat, type Repetition } from '../platform/repeat.js';
import { ignoreOutage } from './ignore-outage.js';
import { WatchedAirportRepository } from './watched-airport.repository.js';

const FLUSH_MS = 500;
const RENEW_AFTER_MS = HOUR;
const log = loggerFor('weather');

/**
 * Notes the airports that callers ask about, so that their weather is polled. It holds at most one entry for each
 * known airport.
 */
@Injectable()
export class WatchedAirportsService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly notedAt = new Map<string, Instant>();
  private readonly unsaved = new Set<string>();
  private flushing?: Repetition;

  constructor(
    private readonly repository: WatchedAirportRepository,
    private readonly duties: ProcessRole,
    private readonly clock: Clock,
  ) {}

  /** Touches only memory. An airport that is new to the feed is polled within seconds. */
  note({ code }: Pick<Airport, 'code'>): void {
    const now = this.clock.now();
    if (now - (this.notedAt.get(code) ?? 0) < RENEW_AFTER_MS) return;
    this.notedAt.set(code, now);
    this.unsaved.add(code);
  }

  onApplicationBootstrap(): void {
    if (this.duties.api) this.flushing = repeat(FLUSH_MS, log, () => this.flush().catch(ignoreOutage));
  }

  async onModuleDestroy(): Promise<void> {
    await this.flushing?.stop();
  }

  private async flush(): Promise<void> {
    if (this.unsaved.size === 0) return;
    const codes = [...this.unsaved];
    await this.repository.renew(codes);
    for (const code of codes) this.unsaved.delete(code);
  }
}
