import { type Logger, pino } from 'pino';
import { LogSettings } from '../platform.settings.js';

const { level } = new LogSettings();

const MOST_WAITING_BYTES = 2 ** 20;

// stdout is kept for results.
const destination = pino.destination({ dest: 2, sync: true, maxLength: MOST_WAITING_BYTES });
// A log on a full disk must not end the process. Lines wait, and once too many do, new ones are dropped.
destination.on('error', () => undefined);
// pino tries the disk again only after a write that it accepts, so follow a dropped line with an empty one.
destination.on('drop', (line: string) => line && destination.write(''));

const root = pino(
  { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
  destination,
);

export function loggerFor(component: string): Logger {
  return root.child({ component });
}
