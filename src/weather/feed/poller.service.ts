import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import type { Counter } from 'prom-client';
import type { Instant } from '../../aviation/instant.js';
import { BackgroundService } from '../../platform/background.service.js';
import { Clock } from '../../platform/clock.js';
import { ProcessRole } from '../../platform/config/process-role.js';
import { Database } from '../../platform/database/database.js';
import { SessionLock } from '../../platform/database/session-lock.js';
import { messageOf } from '../../platform/errors.js';
import { ServiceError } from '../../platform/http/outbound.js';
import { loggerFor } from '../../platform/logging/logger.js';
import { MetricsService } from '../../platform/metrics/metrics.service.js';
import { Settings } from '../../platform/platform.settings.js';
import { ignoreOutage } from '../ignore-outage.js';
import { WeatherSettings } from '../weather.settings.js';
import { FeedIntakeService, unreadableReply } from './feed-intake.service.js';
import { FeedStatusRepository } from './feed-status.repository.js';
import { type Batch, PollSchedule } from './poll-schedule.js';
import { PolledStationsService } from './polled-stations.service.js';
import { type Product, WeatherClientService } from './weather-client.service.js';

const TICK_MS = 500;
const log = loggerFor('weather');

/** Keeps stored weather current. Of all the workers on a database, the one that holds a lock polls. */
@Injectable()
export class PollerService implements OnApplicationBootstrap, OnModuleDestroy {
  /** Set once this process is ready to poll. */
  private schedules!: Record<Product, PollSchedule>;
  private readonly lock: SessionLock;
  private readonly polls: Counter;

  constructor(
    private readonly client: WeatherClientService,
    private readonly stations: PolledStationsService,
    private readonly intake: FeedIntakeService,
    private readonly status: FeedStatusRepository,
    private readonly role: ProcessRole,
    private readonly settings: Settings,
    private readonly weatherSettings: WeatherSettings,
    database: Database,
    metrics: MetricsService,
    private readonly background: BackgroundService,
    private readonly clock: Clock,
  ) {
    this.lock = new SessionLock(database.url, 'weather poller');
    this.polls = metrics.counter({
      name: 'flightcast_weather_polls_total',
      help: 'Polls of the live weather service, each for a batch of stations.',
      labelNames: ['product', 'outcome'],
    });
  }

  async onApplicationBootstrap(): Promise<void> {
    if (!this.role.worker || this.settings.offline) return;
    await this.stations.follow();
    const { intervalMs } = this.weatherSettings;
    this.schedules = {
      metar: new PollSchedule(intervalMs.metar, true),
      taf: new PollSchedule(intervalMs.taf, false),
    };
  }

  @Interval(TICK_MS)
  pollInBackground(): void {
    if (this.schedules)
      this.background.run('worker', 'poll the weather', () => this.tick().catch(ignoreOutage));
  }

  async onModuleDestroy(): Promise<void> {
    await this.lock.release();
  }

  private async tick(): Promise<void> {
    if (!(await this.lock.tryAcquire())) return;
    const stations = await this.stations.current();
    await this.poll('metar', stations);
    await this.poll('taf', stations);
  }

  private async poll(product: Product, stations: string[]): Promise<void> {
    try {
      await this.pollDue(product, stations);
    } catch (error) {
      if (this.background.stopping.aborted) return;
      this.backOff(this.schedules[product], error);
      this.polls.inc({ product, outcome: 'failed' });
      log.warn({ product, reason: messageOf(error) }, 'Could not poll the weather');
      await this.status.recordFailure(product, stations.length, messageOf(error));
    }
  }

  /**
   * One station may have only an unreadable report, which must not hold up the others. So unreadable replies fail
   * the poll only if every station was asked and none had a readable report.
   */
  private async pollDue(product: Product, stations: string[]): Promise<void> {
    const schedule = this.schedules[product];
    const succeed = async (batch: Batch, newestReportAt?: Instant) => {
      await this.status.recordSuccess(product, stations.length, newestReportAt);
      schedule.succeeded(batch, this.clock.now());
      this.polls.inc({ product, outcome: 'succeeded' });
    };
    const withoutReports: Batch[] = [];
    let unreadable = 0;
    for (const batch of schedule.due(stations, this.clock.now())) {
      const entries = await this.client.entries(
        product,
        batch.stations,
        batch.hours,
        this.background.stopping,
      );
      const newestReportAt = await this.intake.store(product, entries);
      if (newestReportAt !== undefined) {
        await succeed(batch, newestReportAt);
      } else {
        withoutReports.push(batch);
        unreadable += entries.length;
      }
    }
    const isEveryStation = withoutReports.flatMap((batch) => batch.stations).length === stations.length;
    if (unreadable > 0 && isEveryStation) throw unreadableReply(unreadable);
    for (const batch of withoutReports) await succeed(batch);
  }

  /** A request to slow down holds for both products. */
  private backOff(schedule: PollSchedule, error: unknown): void {
    schedule.failed(this.clock.now());
    if (!(error instanceof ServiceError)) return;
    const unstatedMs = error.status === 429 ? this.weatherSettings.intervalMs.metar : 0;
    const until = this.clock.now() + (error.retryAfterMs || unstatedMs);
    for (const each of Object.values(this.schedules)) each.holdUntil(until);
  }
}
