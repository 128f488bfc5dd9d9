import { closest } from 'fastest-levenshtein';
import { FlightsSettings } from './flights/flights.settings.js';
import { DownloadSettings, ImportsSettings } from './imports/imports.settings.js';
import { variable, variableNames } from './platform/config/setting.js';
import type { SettingsDescription } from './platform/config/settings-class.js';
import { SettingsError } from './platform/errors.js';
import { LogSettings, PlatformSettings, ServerSettings, Settings } from './platform/platform.settings.js';
import { PredictionsSettings } from './predictions/predictions.settings.js';
import { TimelineSettings } from './timeline/timeline.settings.js';
import { MlflowSettings, TrainingSettings } from './training/training.settings.js';
import { WeatherSettings } from './weather/weather.settings.js';

/** Every setting, under its heading in docs/settings.md. */
export const SETTINGS: Record<string, SettingsDescription[]> = {
  General: [Settings, LogSettings],
  Server: [ServerSettings, PlatformSettings],
  'Imports and downloads': [ImportsSettings, DownloadSettings],
  'Live feeds': [FlightsSettings, WeatherSettings],
  Training: [TrainingSettings, MlflowSettings],
  Predictions: [TimelineSettings, PredictionsSettings],
};

const descriptions = Object.values(SETTINGS).flat();
export const SETTING_NAMES = descriptions.flatMap(({ settings }) => settings.map(({ name }) => name));

const PREFIX = 'FLIGHTCAST_';
/** The manual has people set these for curl, the tests and the benchmarks. */
const OF_OTHER_TOOLS = /^FLIGHTCAST_(KEY|DATA|PYTHON|CHROMIUM)$/;
/** Kubernetes sets these for each Service, and also `<SERVICE>_PORT=tcp://…`. */
const OF_KUBERNETES = /_(SERVICE_HOST|SERVICE_PORT(_\w+)?|PORT_\d+_(TCP|UDP|SCTP)(_PROTO|_PORT|_ADDR)?)$/;

/** Names every wrong value at once, if there is any. */
export function settingsError(): SettingsError | undefined {
  const problems = descriptions.flatMap((description) => description.problems());
  return problems.length > 0 ? new SettingsError(problems.join('\n')) : undefined;
}

export function unknownSettingWarnings(): string[] {
  const shortNames = SETTING_NAMES.map((name) => name.replace(PREFIX, ''));
  return variableNames()
    .filter((name) => name.startsWith(PREFIX) && !SETTING_NAMES.includes(name) && !belongsElsewhere(name))
    .map((name) => {
      const nearest = SETTING_NAMES[shortNames.indexOf(closest(name.replace(PREFIX, ''), shortNames))];
      return `${name} is not a setting, and is ignored. The nearest is ${nearest}.`;
    });
}

function belongsElsewhere(name: string): boolean {
  const isServiceLink = name.endsWith('_PORT') && /^(tcp|udp|sctp):\/\//.test(variable(name) ?? '');
  return isServiceLink || OF_KUBERNETES.test(name) || OF_OTHER_TOOLS.test(name);
}
