import { numberSetting } from '../platform/config/environment.js';

/** Outlasts a night without flights. */
const DEFAULT_STALE_MINUTES = 480;

export class FlightsSettings {
  private readonly minutes = numberSetting('FLIGHTCAST_FLIGHT_FEED_STALE_MINUTES', DEFAULT_STALE_MINUTES, {
    max: 2880,
  });

  /** A setting of 0 turns off the alert, but a feed that has stopped is still called stale. */
  readonly raisesAlert = this.minutes > 0;
  readonly staleAfterMinutes = this.minutes || DEFAULT_STALE_MINUTES;
}
