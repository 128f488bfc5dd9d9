import { Injectable } from '@nestjs/common';
import { Cron, CronExpression } from '@nestjs/schedule';
import { duration } from '../aviation/features/wording.js';
import { DAY, MINUTE } from '../aviation/instant.js';
import { FlightFeedStatusService } from '../flights/feed/feed-status.service.js';
import { FlightsSettings } from '../flights/flights.settings.js';
import { AlertsService } from '../platform/alerts/alerts.service.js';
import { BackgroundService } from '../platform/background.service.js';
import { Clock } from '../platform/clock.js';
import { FeedStatusService } from '../weather/feed/feed-status.service.js';

/** Published history is weeks old, so flights newer than this can only have come from a live feed. */
const LIVE_FEED_AGE = 3 * DAY;
/** Polls must fail for this long before an alert is raised. */
const FAILING_GRACE = 15 * MINUTE;

const alertOf = (subject: string) => ({ kind: 'feed_stale', subject });

/** Raises an alert while a feed that was running has stopped. */
@Injectable()
export class FeedWatchService {
  constructor(
    private readonly weather: FeedStatusService,
    private readonly flights: FlightFeedStatusService,
    private readonly alerts: AlertsService,
    private readonly flightSettings: FlightsSettings,
    private readonly clock: Clock,
    private readonly background: BackgroundService,
  ) {}

  @Cron(CronExpression.EVERY_MINUTE)
  checkInBackground(): void {
    this.background.run('worker', 'check the feeds', () => this.check());
  }

  async check(): Promise<void> {
    const status = await this.weather.read();
    for (const product of ['observations', 'forecasts'] as const) {
      const { state, failingSince, lastError, newestReportAt } = status[product];
      const alert = alertOf(`weather ${product}`);
      if (
        state === 'stale' ||
        (state === 'failing' && this.clock.now() - failingSince!.getTime() > FAILING_GRACE)
      ) {
        const newest = newestReportAt
          ? `The newest is from ${newestReportAt.toISOString()}`
          : 'None has come yet';
        const cause = state === 'failing' ? `. ${lastError}` : '';
        await this.alerts.raise({
          ...alert,
          // A new cause notifies again: going from stale to failing should, but going from failing to stale should
          // not.
          causes: state === 'failing' ? [state] : [],
          message: `Weather ${product} are not arriving. ${newest}${cause}`,
        });
      } else if (state !== 'failing') {
        await this.alerts.resolve(alert);
      }
    }
    await this.checkFlights();
  }

  private async checkFlights(): Promise<void> {
    const alert = alertOf('flights');
    const { state, ageSeconds } = await this.flights.status();
    if (state !== 'stale' || !this.flightSettings.raisesAlert) {
      await this.alerts.resolve(alert);
      return;
    }
    const age = 1000 * ageSeconds!;
    // An alert that was raised while the feed was live stays open.
    if (age > LIVE_FEED_AGE) return;
    const message = `The flight feed has reported no departure or arrival for ${duration(Math.round(age / MINUTE))}`;
    await this.alerts.raise({ ...alert, message });
  }
}
