import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { createDataset } from '#src/ml/index.js';
import { packagePath } from '#src/platform/package.js';

/** Imports us-2012-05 into a database of its own and exports what the learners would get, as Parquet. */
export function exportMatrix(folder) {
  const data = path.resolve(process.env.FLIGHTCAST_DATA ?? '../shared/data');
  const env = {
    ...process.env,
    FLIGHTCAST_HOME: path.join(folder, 'home'),
    DATABASE_URL: '',
    FLIGHTCAST_OFFLINE: '1',
  };
  const file = path.join(folder, 'matrix.parquet');
  for (const parameters of [
    ['import', path.join(data, 'reference'), path.join(data, 'us-2012-05')],
    ['export', 'features', packagePath('bench/train/matrix.yaml'), '--transformed', '--out', file],
  ]) {
    const { status } = spawnSync(process.execPath, [packagePath('dist/src/cli/main.js'), ...parameters], {
      env,
      stdio: ['ignore', 2, 2],
    });
    if (status !== 0) throw new Error(`flightcast ${parameters.join(' ')} ended with ${status}.`);
  }
  return file;
}

/** Has the peers read the Parquet file, and takes the very same floats from them. */
export async function loadMatrix(peers, parquetFile, folder) {
  const file = path.join(folder, 'matrix.float32');
  const { names, rowCount, developmentRows } = await peers.ask('load', {
    parquet_file: parquetFile,
    copy_file: file,
  });
  const floats = new Float32Array(new Uint8Array(fs.readFileSync(file)).buffer);
  const dataset = createDataset(
    names.map((name) => ({ name, kind: 'numeric' })),
    rowCount,
  );
  [dataset.labels, ...dataset.values].forEach((values, i) =>
    values.set(floats.subarray(i * rowCount, (i + 1) * rowCount)),
  );
  return { dataset, developmentRows };
}
