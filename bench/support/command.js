import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { text } from 'node:stream/consumers';
import { packagePath } from '#src/platform/package.js';

const key = crypto.randomUUID();
const ISOLATED = {
  DATABASE_URL: '',
  MLFLOW_TRACKING_URI: '',
  FLIGHTCAST_OFFLINE: '1',
  FLIGHTCAST_ROLE: 'all',
  HOST: '127.0.0.1',
  PORT: '0',
  GRPC_PORT: '0',
};

/** Starts `flightcast` offline, on the embedded database in `home`. Its progress goes to our stderr. */
export function start(home, parameters, { env = {}, checkout = packagePath('') } = {}) {
  return spawn(process.execPath, [path.join(checkout, 'dist/src/cli/main.js'), ...parameters], {
    env: { ...process.env, ...ISOLATED, FLIGHTCAST_HOME: home, ...env },
    stdio: ['ignore', 'pipe', 2],
  });
}

/** A function that runs a command to its end, and resolves with its JSON result if it printed one. */
export function flightcastIn(home, options = {}) {
  return async (parameters) => {
    const child = start(home, [...parameters, '--json'], options);
    const [output, [exitCode]] = await Promise.all([text(child.stdout), once(child, 'close')]);
    if (exitCode !== 0) throw new Error(`flightcast ${parameters.join(' ')} ended with ${exitCode}.`);
    return output ? JSON.parse(output) : undefined;
  };
}

/** Starts the service, with keys on. */
export async function serve(home) {
  const child = start(home, ['serve'], { env: { FLIGHTCAST_ADMIN_KEY: key } });
  const ended = once(child, 'close');
  const [output] = await Promise.race([once(child.stdout, 'data'), ended]);
  const [, grpcAddress, url] = /gRPC: +(\S+)\s+Console: +(\S+)/.exec(output) ?? [];
  if (!url) throw new Error('The service did not start');
  const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
  const call = (route, body) =>
    fetch(url + route, { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) });
  const metric = async (name) => {
    const lines = (await (await call('/metrics')).text()).split('\n').filter((line) => line.startsWith(name));
    if (lines.length === 0) throw new Error(`There is no metric ${name}`);
    return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
  };
  return { url, grpcAddress, headers, call, metric, stop: () => (child.kill(), ended) };
}
