import { Injectable } from '@nestjs/common';
import { RECENT_MINUTES } from '../../aviation/features/lateness.js';
import { CLOCK_ALLOWANCE } from '../../aviation/future.js';
import { Clock } from '../../platform/clock.js';
import { FlightsSettings } from '../flights.settings.js';
import type { FlightFeedState, FlightFeedStatus } from './feed-status.dto.js';
import { FlightFeedRepository } from './feed-status.repository.js';

/** How current the stored flight movements are, as any process can tell from the database. */
@Injectable()
export class FlightFeedStatusService {
  constructor(
    private readonly repository: FlightFeedRepository,
    private readonly settings: FlightsSettings,
    private readonly clock: Clock,
  ) {}

  async status(): Promise<FlightFeedStatus> {
    const now = this.clock.now();
    const lastMovementAt = await this.repository.lastMovement(now + CLOCK_ALLOWANCE);
    const ageSeconds = lastMovementAt && Math.max(0, Math.floor((now - lastMovementAt.getTime()) / 1000));
    const { staleAfterMinutes } = this.settings;
    return { state: this.stateOf(ageSeconds), lastMovementAt, ageSeconds, staleAfterMinutes };
  }

  private stateOf(ageSeconds: number | null): FlightFeedState {
    if (ageSeconds === null) return 'waiting';
    if (ageSeconds > 60 * this.settings.staleAfterMinutes) return 'stale';
    return ageSeconds < 60 * RECENT_MINUTES ? 'ok' : 'quiet';
  }
}
