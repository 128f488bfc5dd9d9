import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import os from 'node:os';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { packagePath } from '#src/platform/package.js';
import { pythonWith } from '../python.js';

/** Fits LightGBM with our model's settings on our model's rows, and serves it with a worker for each core. */
export async function startPythonService(product, hyperparameters, requests) {
  const python = await pythonWith('bench/serve/requirements.txt');
  const cwd = packagePath('bench/serve');
  const file = (name) => path.join(product.folder, name);
  if (!fs.existsSync(file('peer-rows.json'))) {
    console.error('Fitting the Python peer…');
    await product.run(['export', 'features', '--transformed', '--out', file('matrix.parquet')]);
    execFileSync(
      python,
      ['peer.py', file('matrix.parquet'), JSON.stringify({ ...hyperparameters, requests })],
      { cwd },
    );
  }
  const bodies = JSON.parse(fs.readFileSync(file('peer-rows.json'), 'utf8')).map((features) =>
    JSON.stringify({ features }),
  );

  const port = await freePort();
  const flags = [
    '--port',
    port,
    '--workers',
    os.availableParallelism(),
    '--no-access-log',
    '--log-level',
    'warning',
  ];
  const child = spawn(python, ['-m', 'uvicorn', 'peer:app', ...flags.map(String)], {
    cwd,
    env: {
      ...process.env,
      PEER_MODEL: file('peer-model.txt'),
      OMP_NUM_THREADS: '1',
      OPENBLAS_NUM_THREADS: '1',
    },
    stdio: ['ignore', 2, 2],
  });
  const url = `http://127.0.0.1:${port}`;
  while (!(await fetch(url).catch(() => undefined))) {
    if (child.exitCode !== null) throw new Error('The Python service did not start');
    await sleep(200);
  }
  return { urls: [`${url}/predict`], bodies, stop: () => (child.kill(), once(child, 'close')) };
}

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}
