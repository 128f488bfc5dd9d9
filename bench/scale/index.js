// From files to a first prediction, with the paper's protocol, on a new embedded Postgres.
// The flights are one real month repeated over later dates, so the model's scores mean nothing.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { packagePath } from '#src/platform/package.js';
import { referencePaths, writeRepeatedFlights, writeRepeatedWeather } from '../support/repeated-month.js';
import { watchMemory } from './memory.js';

export const options = { copies: { type: 'string', default: '30' } };

const PROGRAM = packagePath('dist/src/cli/main.js');
const FLIGHT = { carrier: 'UA', origin: 'EWR', destination: 'ORD', scheduledDeparture: '2012-05-20T17:30' };

export default async function benchmark(flags) {
  const copies = Number(flags.copies);
  if (!Number.isInteger(copies) || copies < 1)
    throw new Error('--copies must be a whole number of at least 1');
  const small = await measure(Math.ceil(copies / 10));
  const large = copies === 1 ? small : await measure(copies);
  const growth = (figure) => Number((large[figure] / small[figure]).toFixed(2));
  return {
    ratios: {
      largeRowsToSmall: growth('flights'),
      largeTimeToSmall: growth('seconds'),
      largeMemoryToSmall: growth('peakMegabytes'),
    },
    data: 'Synthetic: us-2012-05 repeated every 28 days. Memory is the resident size of all processes, Postgres included.',
    small,
    large,
  };
}

async function measure(copies) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'flightcast-bench-'));
  const home = path.join(folder, 'home');
  const env = {
    ...process.env,
    FLIGHTCAST_HOME: home,
    DATABASE_URL: '',
    MLFLOW_TRACKING_URI: '',
    FLIGHTCAST_OFFLINE: '1',
  };
  const command = async (...parameters) => {
    const { stdout } = await promisify(execFile)(process.execPath, [PROGRAM, '--json', ...parameters], {
      env,
      maxBuffer: 2 ** 26,
    });
    return JSON.parse(stdout);
  };
  const postgres = await leaseEmbeddedPostgres(home);
  try {
    console.error(`Writing us-2012-05 × ${copies}…`);
    const inputs = [
      writeRepeatedFlights(path.join(folder, 'flights.csv.gz'), copies),
      writeRepeatedWeather(path.join(folder, 'weather.txt.gz'), copies),
    ];
    const steps = {};
    const step = async (name, work) => {
      console.error(`${name}…`);
      const [stopWatching, started] = [await watchMemory(postgres.url), performance.now()];
      return work().finally(() => {
        steps[name] = {
          seconds: Math.round((performance.now() - started) / 100) / 10,
          peakMegabytes: stopWatching(),
        };
      });
    };
    const { files } = await step('import', () => command('import', ...referencePaths(), ...inputs));
    const { data, timings } = await step('train', () =>
      command('train', 'paper', '--set', 'train.fast=true'),
    );
    await step('serve', () => firstPrediction(env));
    const stored = (kind) => files.find((file) => file.kind === kind).stored;
    const all = Object.values(steps);
    return {
      flights: stored('flights'),
      observations: stored('observations'),
      trainingRows: data.development.rows,
      seconds: Number(all.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(1)),
      peakMegabytes: Math.max(...all.map(({ peakMegabytes }) => peakMegabytes)),
      steps,
      trainingSteps: timings,
    };
  } finally {
    await postgres.release();
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

async function firstPrediction(env) {
  const server = spawn(process.execPath, [PROGRAM, 'serve'], {
    env: {
      ...env,
      HOST: '127.0.0.1',
      PORT: '0',
      GRPC_PORT: '0',
      FLIGHTCAST_ROLE: 'all',
      FLIGHTCAST_ADMIN_KEY: '',
    },
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const ended = once(server, 'exit');
  try {
    for await (const line of createInterface(server.stdout)) {
      const address = /Console: +(\S+)/.exec(line)?.[1];
      if (!address) continue;
      const response = await fetch(new URL('/v1/predictions', address), {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: JSON.stringify({ ...FLIGHT, model: 'paper', asOf: '2012-05-20T19:30:00Z' }),
      });
      if (response.ok) return;
      throw new Error(`The prediction failed: ${await response.text()}`);
    }
    throw new Error('The server did not start');
  } finally {
    server.kill();
    await ended;
  }
}
