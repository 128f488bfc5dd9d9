// Times `flightcast import` from start to exit, into a new embedded Postgres with its default durability.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { packagePath } from '#src/platform/package.js';
import { referencePaths, writeRepeatedFlights } from '../support/repeated-month.js';

export const options = { copies: { type: 'string', default: '10' } };

export default async function benchmark({ copies }) {
  const small = await measure(1);
  const large = await measure(Number(copies));
  return { ratios: { largeTimeToSmall: Number((large.seconds / small.seconds).toFixed(2)) }, small, large };
}

async function measure(copies) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'flightcast-bench-'));
  const home = path.join(folder, 'home');
  const postgres = await leaseEmbeddedPostgres(home);
  try {
    runImport(referencePaths(), home);
    const file = writeRepeatedFlights(path.join(folder, 'flights.csv.gz'), copies);
    console.error(`Importing us-2012-05 × ${copies}…`);
    const started = performance.now();
    const { files, usage } = runImport([file], home);
    const seconds = (performance.now() - started) / 1000;
    const [{ read, stored }] = files;
    if (stored !== read) throw new Error(`Only ${stored} of ${read} flights were stored`);
    return {
      flights: stored,
      seconds: Number(seconds.toFixed(1)),
      rowsPerSecond: Math.round(stored / seconds),
      commandCpuSeconds: Number(((usage.userCPUTime + usage.systemCPUTime) / 1e6).toFixed(1)),
      commandPeakMegabytes: Math.round(usage.maxRSS / 1024),
    };
  } finally {
    await postgres.release();
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

function runImport(paths, home) {
  const probe = new URL('report-usage.js', import.meta.url).href;
  const { status, output } = spawnSync(
    process.execPath,
    ['--import', probe, packagePath('dist/src/cli/main.js'), 'import', '--json', ...paths],
    {
      env: { ...process.env, FLIGHTCAST_HOME: home, DATABASE_URL: '' },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    },
  );
  if (status !== 0) throw new Error(`The import failed:\n${output[2]}`);
  return { files: JSON.parse(output[1]).files, usage: JSON.parse(output[3]) };
}
