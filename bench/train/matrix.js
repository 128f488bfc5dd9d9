import fs from 'node:fs';
import path from 'node:path';
import { createDataset } from '#src/ml/index.js';
import { packagePath } from '#src/platform/package.js';
import { flightcastIn } from '../support/command.js';
import { realData } from '../support/repeated-month.js';

/** Imports us-2012-05 into a database of its own and exports what the learners would get, as Parquet. */
export async function exportMatrix(folder) {
  const run = flightcastIn(path.join(folder, 'home'));
  const file = path.join(folder, 'matrix.parquet');
  await run(['import', realData('reference'), realData('us-2012-05')]);
  await run(['export', 'features', packagePath('bench/train/matrix.yaml'), '--transformed', '--out', file]);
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
