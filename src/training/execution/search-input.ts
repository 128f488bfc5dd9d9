// How the leader of a search passes its matrix to the helpers: a blob for each column, then one for all the rest.
import { setTimeout as sleep } from 'node:timers/promises';
import { deserialize, serialize } from 'node:v8';
import { sharedBytes, sharedFloats, sharedIntegers } from '../../ml/index.js';
import type { SearchInput } from '../pipeline/search.js';
import type { SearchRepository } from './search.repository.js';

const POLL_MS = 200;

const bytesOf = (values: Float32Array) => Buffer.from(values.buffer, values.byteOffset, values.byteLength);

/** Does nothing if it is stored already. */
export async function storeSearchInput(blobs: SearchRepository, lease: string, input: SearchInput) {
  if (await blobs.has(lease, 'input')) return;
  const { experiment, fitSpec, folds, dataset } = input;
  for (const [column, values] of dataset.values.entries())
    await blobs.write(lease, `column ${column}`, bytesOf(values));
  const rest: SearchInput = { experiment, fitSpec, folds, dataset: { ...dataset, values: [] } };
  await blobs.write(lease, 'input', serialize(rest));
}

/** Waits until the leader has stored it. `check` may throw before the matrix is allocated. */
export async function loadSearchInput(
  blobs: SearchRepository,
  lease: string,
  check: (input: Omit<SearchInput, 'dataset'>, rowCount: number) => void,
): Promise<SearchInput> {
  let stored: Buffer | undefined;
  while (!(stored = await blobs.read(lease, 'input'))) await sleep(POLL_MS);
  const { dataset, ...input } = deserialize(stored) as SearchInput;
  const { columns, rowCount } = dataset;
  check(input, rowCount);

  // The threads of a fit read the dataset from shared memory.
  const values = columns.map(() => sharedFloats(rowCount));
  for (const [column, target] of values.entries()) {
    const bytes = await blobs.read(lease, `column ${column}`);
    if (!bytes) throw new Error('The rows of the search are no longer stored');
    bytes.copy(bytesOf(target));
  }
  const labels = sharedBytes(rowCount);
  labels.set(dataset.labels);
  const periods = dataset.periods && sharedIntegers(rowCount);
  periods?.set(dataset.periods!);
  return { ...input, dataset: { ...dataset, values, labels, periods } };
}
