import { isStationCode } from '../aviation/reports/heading.js';
import { numberSetting, textSetting, urlSetting } from '../platform/config/environment.js';
import { InputError } from '../platform/errors.js';

export class WeatherSettings {
  /** Without `/api/data`, which the service's own documentation counts as part of it. */
  readonly url =
    urlSetting('FLIGHTCAST_WEATHER_URL')?.replace(/\/api\/data$/, '') ?? 'https://aviationweather.gov';
  readonly intervalMs = intervalsFrom(
    numberSetting('FLIGHTCAST_WEATHER_INTERVAL_SECONDS', 60, { min: 1, max: 3600 }),
  );
  readonly timeoutMs = 1000 * numberSetting('FLIGHTCAST_WEATHER_TIMEOUT_SECONDS', 20, { min: 1, max: 300 });
  /** Polled besides those of stored flights and of the airports that callers ask about. */
  readonly stations = stationsSetting('FLIGHTCAST_WEATHER_STATIONS');
}

/** Forecasts change far less often than observations. */
function intervalsFrom(seconds: number): { metar: number; taf: number } {
  return { metar: seconds * 1000, taf: 5 * seconds * 1000 };
}

function stationsSetting(name: string): string[] {
  const codes =
    textSetting(name)
      ?.toUpperCase()
      .match(/[^\s,]+/g) ?? [];
  const wrong = codes.find((code) => !isStationCode(code));
  if (wrong !== undefined) throw new InputError(`${name} must list ICAO codes such as KJFK, not "${wrong}"`);
  return codes;
}
