import { isStationCode } from '../aviation/reports/heading.js';
import { address, converted, seconds } from '../platform/config/setting-types.js';
import { setting, type SettingType } from '../platform/config/setting.js';
import { settingsClass } from '../platform/config/settings-class.js';

const stationCodes: SettingType<string[]> = {
  expected: 'a list of ICAO codes such as KJFK,EGLL',
  parse: (written) => {
    const codes = written.toUpperCase().match(/[^\s,]+/g) ?? [];
    return codes.every((code) => isStationCode(code)) ? codes : undefined;
  },
};

export class WeatherSettings extends settingsClass(
  {
    // The service's own documentation counts `/api/data` as part of its address.
    url: setting(
      'FLIGHTCAST_WEATHER_URL',
      converted(address(), (url) => url.replace(/\/api\/data$/, '')),
      'https://aviationweather.gov',
      'The live weather service. `/api/data/metar` and `/api/data/taf` are added to it.',
    ),
    intervalMs: setting(
      'FLIGHTCAST_WEATHER_INTERVAL_SECONDS',
      converted(seconds(1, 3600), (metar) => ({ metar, taf: 5 * metar })),
      60,
      'The time between polls of observations. For forecasts it is five times as long.',
    ),
    timeoutMs: setting(
      'FLIGHTCAST_WEATHER_TIMEOUT_SECONDS',
      seconds(1, 300),
      20,
      'How long each request may take.',
    ),
    stations: setting(
      'FLIGHTCAST_WEATHER_STATIONS',
      stationCodes,
      { value: '', shownAs: 'none' },
      'Polled besides the stations of stored flights and of the airports that callers ask about.',
    ),
  },
  { refusedOnUse: true },
) {}
