import { Injectable } from '@nestjs/common';
import { HOUR, MINUTE } from '../../aviation/instant.js';
import { Clock } from '../../platform/clock.js';
import { Settings } from '../../platform/platform.settings.js';
import { WeatherSettings } from '../weather.settings.js';
import type { FeedState, FeedStatus, ProductStatus } from './feed-status.dto.js';
import { type FeedRecord, FeedStatusRepository } from './feed-status.repository.js';
import type { Product } from './weather-client.service.js';

/** Stations observe every hour and forecast every six. */
const MAX_REPORT_AGE_MS: Record<Product, number> = { metar: 2 * HOUR, taf: 12 * HOUR };
const POLL_GRACE_MS = 10 * MINUTE;

/** How the live feed is doing, as any process can tell from the database. */
@Injectable()
export class FeedStatusService {
  constructor(
    private readonly repository: FeedStatusRepository,
    private readonly settings: Settings,
    private readonly weatherSettings: WeatherSettings,
    private readonly clock: Clock,
  ) {}

  async read(): Promise<FeedStatus> {
    return { observations: await this.statusOf('metar'), forecasts: await this.statusOf('taf') };
  }

  private async statusOf(product: Product): Promise<ProductStatus> {
    const record = await this.repository.read(product);
    return { state: this.stateOf(product, record), ...record };
  }

  private stateOf(product: Product, { failingSince, lastSuccessAt, newestReportAt }: FeedRecord): FeedState {
    if (this.settings.offline) return 'offline';
    if (failingSince) return 'failing';
    if (!lastSuccessAt) return 'waiting';
    const ageOf = (date: Date | null): number => this.clock.now() - (date?.getTime() ?? 0);
    const isPolled = ageOf(lastSuccessAt) < this.weatherSettings.intervalMs[product] + POLL_GRACE_MS;
    return isPolled && ageOf(newestReportAt) < MAX_REPORT_AGE_MS[product] ? 'ok' : 'stale';
  }
}
