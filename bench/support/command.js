import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { packagePath } from '#src/platform/package.js';

/** Starts `flightcast` offline, on the embedded database in `home`. Its progress goes to our stderr. */
export function startFlightcast(home, parameters, env = {}) {
  return spawn(process.execPath, [packagePath('dist/src/cli/main.js'), ...parameters], {
    env: { ...process.env, FLIGHTCAST_HOME: home, DATABASE_URL: '', FLIGHTCAST_OFFLINE: '1', ...env },
    stdio: ['ignore', 'pipe', 2],
  });
}

/** A function that runs a command to its end, and resolves with its JSON result if it printed one. */
export function flightcastIn(home) {
  return async (parameters) => {
    const child = startFlightcast(home, [...parameters, '--json']);
    const [output, [exitCode]] = await Promise.all([text(child.stdout), once(child, 'close')]);
    if (exitCode !== 0) throw new Error(`flightcast ${parameters.join(' ')} ended with ${exitCode}.`);
    return output ? JSON.parse(output) : undefined;
  };
}
