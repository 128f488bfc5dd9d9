import { number } from '../platform/config/setting-types.js';
import { setting } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

/** Outlasts a night without flights. */
const DEFAULT_STALE_MINUTES = 480;

export class FlightsSettings extends settingsClass(
  {
    alertAfterMinutes: setting(
      'FLIGHTCAST_FLIGHT_FEED_STALE_MINUTES',
      number(0, 2880),
      DEFAULT_STALE_MINUTES,
      'Silence after which the flight feed is stale and raises an alert. 0 turns off only the alert.',
    ),
  },
  { refusedOnUse: true },
) {
  get raisesAlert(): boolean {
    return this.alertAfterMinutes > 0;
  }

  get staleAfterMinutes(): number {
    return this.alertAfterMinutes || DEFAULT_STALE_MINUTES;
  }
}
