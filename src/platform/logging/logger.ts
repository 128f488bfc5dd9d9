import { type Logger, pino } from 'pino';
import { choiceSetting } from '../config/environment.js';

const level = choiceSetting('FLIGHTCAST_LOG_LEVEL', ['debug', 'info', 'warn', 'error', 'silent'], 'info');

// stdout is kept for results.
const root = pino(
  { level, timestamp: pino.stdTimeFunctions.isoTime, formatters: { level: (label) => ({ level: label }) } },
  pino.destination({ dest: 2, sync: true }),
);

export function loggerFor(component: string): Logger {
  return root.child({ component });
}
