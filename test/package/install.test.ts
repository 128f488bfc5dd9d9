import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { scratchFolder } from '../support/files.ts';
import { grpcClient } from '../support/grpc.ts';

const FLIGHT = { carrier: 'UA', origin: 'EWR', destination: 'IAH', scheduledDeparture: '2013-12-05T17:30' };

/** A user's shell has neither our settings nor those that `npm run` takes from the checkout. */
const userEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(FLIGHTCAST_|MLFLOW_|DATABASE_URL|HOST$|NODE_ENV|npm_(package|lifecycle|config_local_prefix))/.test(
        name,
      ),
  ),
);

async function run(cwd, program, ...parameters) {
  return (await promisify(execFile)(program, parameters, { cwd, env: userEnvironment })).stdout.trim();
}

async function tarball() {
  const folder = scratchFolder();
  return path.join(
    folder,
    await run(packagePath(''), 'npm', 'pack', '--silent', '--pack-destination', folder),
  );
}

/** The last commit, without what is uncommitted. */
async function gitUrl() {
  const clone = scratchFolder();
  await run(clone, 'git', 'clone', '--quiet', packagePath(''), '.');
  return `git+${pathToFileURL(clone)}`;
}

test.concurrent.for([
  ['the packed tarball', tarball],
  ['a git URL', gitUrl],
])(
  'installed from %s, `flightcast serve --sample` reaches a prediction',
  { timeout: 1_200_000 },
  async ([, source], { expect, onTestFinished }) => {
    const project = scratchFolder();
    fs.writeFileSync(path.join(project, 'package.json'), '{}');
    await run(project, 'npm', 'install', await source());

    const settings = { FLIGHTCAST_HOME: scratchFolder(), FLIGHTCAST_OFFLINE: '1', PORT: '0', GRPC_PORT: '0' };
    const server = spawn(path.join(project, 'node_modules/.bin/flightcast'), ['serve', '--sample'], {
      cwd: project,
      env: { ...userEnvironment, ...settings },
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    onTestFinished(() => server.kill('SIGKILL'));
    const closed = once(server, 'close');
    const banner = String((await Promise.race([once(server.stdout, 'data'), closed]))[0]);
    expect(banner).toContain('Console:');
    const [grpcAddress, url] = [/gRPC: (\S+)/, /Console: (\S+)/].map((line) => line.exec(banner)[1]);

    const headers = { 'content-type': 'application/json' };
    const response = await fetch(`${url}/v1/predictions`, {
      method: 'POST',
      headers,
      body: JSON.stringify(FLIGHT),
    });
    const { probability, model } = await response.json();
    expect(model).toEqual({ name: 'default', version: 1 });
    expect(probability).toBeGreaterThan(0);
    expect(probability).toBeLessThan(1);

    const client = grpcClient(grpcAddress, 'flightcast.v1.PredictionService');
    expect((await client.call('Predict', FLIGHT).finally(client.close)).probability).toBeCloseTo(
      probability,
      5,
    );
    for (const page of ['/', '/docs']) expect(await (await fetch(url + page)).text()).toContain('<script');

    server.kill('SIGTERM');
    expect((await closed)[0]).toBe(0);
  },
);
