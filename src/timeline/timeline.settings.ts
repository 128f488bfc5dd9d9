import { number } from '../platform/config/setting-types.js';
import { setting } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

export class TimelineSettings extends settingsClass(
  {
    pastRowLimit: setting(
      'FLIGHTCAST_HISTORY_CACHE_ROWS',
      number(0),
      750_000,
      'Rows of history that stay in memory for requests about days that are not near now.',
    ),
  },
  { refusedOnUse: true },
) {}
