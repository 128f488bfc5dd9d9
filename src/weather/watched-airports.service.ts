import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { Airport } from '../aviation/airports/airport.js';
import { HOUR, type Instant } from '../aviation/instant.js';
import { BackgroundService } from '../platform/background.service.js';
import { Clock } from '../platform/clock.js';
import { ignoreOutage } from './ignore-outage.js';
import { WatchedAirportRepository } from './watched-airport.repository.js';

const FLUSH_MS = 500;
const RENEW_AFTER_MS = HOUR;

/**
 * Notes the airports that callers ask about, so that their weather is polled. It holds at most one entry for each
 * known airport.
 */
@Injectable()
export class WatchedAirportsService {
  private readonly notedAt = new Map<string, Instant>();
  private readonly unsaved = new Set<string>();

  constructor(
    private readonly repository: WatchedAirportRepository,
    private readonly background: BackgroundService,
    private readonly clock: Clock,
  ) {}

  /** Touches only memory. An airport that is new to the feed is polled within seconds. */
  note({ code }: Pick<Airport, 'code'>): void {
    const now = this.clock.now();
    if (now - (this.notedAt.get(code) ?? 0) < RENEW_AFTER_MS) return;
    this.notedAt.set(code, now);
    this.unsaved.add(code);
  }

  @Interval(FLUSH_MS)
  flushInBackground(): void {
    this.background.run('api', 'save the watched airports', () => this.flush().catch(ignoreOutage));
  }

  private async flush(): Promise<void> {
    if (this.unsaved.size === 0) return;
    const codes = [...this.unsaved];
    await this.repository.renew(codes);
    for (const code of codes) this.unsaved.delete(code);
  }
}
