import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { flightcastIn, startFlightcast } from '../support/command.js';
import { realData } from '../support/repeated-month.js';

/** Flightcast with keys on, and the default model trained on us-2024-09, which has every group of features. */
export async function prepareProduct(folder) {
  const key = randomBytes(24).toString('hex');
  const home = path.join(folder, 'home');
  const run = flightcastIn(home);
  if (!fs.existsSync(home)) {
    console.error('Importing and training…');
    await run(['import', realData('reference'), realData('us-2024-09')]);
    await run(['train']);
  }

  async function serve() {
    const child = startFlightcast(home, ['serve'], {
      FLIGHTCAST_ADMIN_KEY: key,
      HOST: '127.0.0.1',
      PORT: '0',
      GRPC_PORT: '0',
    });
    const ended = once(child, 'close');
    const [output] = await Promise.race([once(child.stdout, 'data'), ended]);
    const [, grpcAddress, url] = /gRPC: +(\S+)\s+Console: +(\S+)/.exec(output) ?? [];
    if (!url) throw new Error('The service did not start');
    const headers = { authorization: `Bearer ${key}`, 'content-type': 'application/json' };
    const call = (route, body) =>
      fetch(url + route, { headers, ...(body && { method: 'POST', body: JSON.stringify(body) }) });
    const metric = async (name) => {
      const lines = (await (await call('/metrics')).text())
        .split('\n')
        .filter((line) => line.startsWith(name));
      if (lines.length === 0) throw new Error(`There is no metric ${name}`);
      return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
    };
    return { url, grpcAddress, headers, call, metric, stop: () => (child.kill(), ended) };
  }
  return { folder, home, run, serve };
}
