import { deriveSeed, Random, type Rows } from '../../ml/index.js';

// Append only: a purpose's place decides its seed.
const PURPOSES = [
  'split',
  'balance',
  'holdoutBalance',
  'trainingSample',
  'holdoutSample',
  'validationSample',
  'folds',
  'views',
  'referenceSample',
  'sliceSample',
  'calibrationSample',
] as const;

/** Each random choice of a run has a seed of its own, so that changing one setting leaves the others alone. */
export function seedFor({ seed }: { seed: number }, purpose: (typeof PURPOSES)[number]): number {
  return deriveSeed(seed, PURPOSES.indexOf(purpose));
}

/** A uniform random sample of at most `count` rows, in their original order (selection sampling). */
export function sample(rows: Rows, count: number, seed: number): Rows {
  if (rows.length <= count) return rows;
  const random = new Random(seed);
  const drawn = new Int32Array(Math.floor(count));
  for (let i = 0, taken = 0; taken < drawn.length; i++) {
    if (random.below(rows.length - i) < drawn.length - taken) drawn[taken++] = rows[i]!;
  }
  return drawn;
}
