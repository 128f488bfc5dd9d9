import { Injectable } from '@nestjs/common';
import { duration } from '../../aviation/features/wording.js';
import { MINUTE } from '../../aviation/instant.js';
import { Alerts } from '../../platform/alerts/alerts.js';
import { numberSetting } from '../../platform/config/environment.js';
import { FeedStatusService } from '../../weather/feed/feed-status.service.js';
import { FlightFeedRepository } from './flight-feed.repository.js';

/** Published history is weeks old, so only a live feed brings flights of these last days. */
const LIVE_FEED_DAYS = 3;
/** One failed poll is no news. */
const FAILING_GRACE = 15 * MINUTE;

const alertOf = (subject: string) => ({ kind: 'feed_stale', subject });

/** Raises an alert while a feed that was running has stopped. */
@Injectable()
export class FeedWatch {
  /** The default outlasts a night without flights. 0 turns the alert off. */
  private readonly flightSilenceMinutes = numberSetting('FLIGHTCAST_FLIGHT_FEED_STALE_MINUTES', 480, {
    max: 2880,
  });

  constructor(
    private readonly weather: FeedStatusService,
    private readonly flights: FlightFeedRepository,
    private readonly alerts: Alerts,
  ) {}

  async check(): Promise<void> {
    const status = await this.weather.read();
    for (const product of ['observations', 'forecasts'] as const) {
      const { state, failingSince, lastError, newestReportAt } = status[product];
      const alert = alertOf(`weather ${product}`);
      if (
        state === 'stale' ||
        (state === 'failing' && Date.now() - failingSince!.getTime() > FAILING_GRACE)
      ) {
        const newest = newestReportAt
          ? `The newest is from ${newestReportAt.toISOString()}`
          : 'None has come yet';
        const cause = state === 'failing' ? `. ${lastError}` : '';
        await this.alerts.raise({
          ...alert,
          // Polls that begin to fail are news. Stale reports after failed polls are not.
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
    const minutes = this.flightSilenceMinutes === 0 ? 0 : await this.flights.silentMinutes(LIVE_FEED_DAYS);
    if (minutes === undefined) return;
    const message = `The flight feed has reported no departure or arrival for ${duration(minutes)}`;
    await (minutes > this.flightSilenceMinutes
      ? this.alerts.raise({ ...alert, message })
      : this.alerts.resolve(alert));
  }
}
