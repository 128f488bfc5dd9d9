import { getOrCreate } from '../../common/maps.js';
import type { Vocabulary } from '../../common/vocabulary.js';
import type { FeatureContext } from './context.js';
import { FeatureCache } from './feature-cache.js';
import type { CacheKeyOf, Feature, FeatureSet } from './feature.js';

/** The features of one set that a model uses, each with its column in the row. */
export interface FeatureStep {
  set: FeatureSet;
  outputs: { feature: Feature<unknown>; column: number; vocabulary: Vocabulary | undefined }[];
}

interface CachedSteps {
  keyOf: CacheKeyOf;
  steps: FeatureStep[];
  cache: FeatureCache;
}

/** Writes feature rows. A step with a cache key is skipped when an earlier row had the same key. */
export class RowWriter {
  private readonly uncached: FeatureStep[];
  private readonly cached: CachedSteps[];

  constructor(steps: FeatureStep[]) {
    const byKeyOf = new Map<CacheKeyOf, FeatureStep[]>();
    for (const step of steps)
      if (step.set.cacheKey) getOrCreate(byKeyOf, step.set.cacheKey, () => []).push(step);
    this.uncached = steps.filter(({ set }) => !set.cacheKey);
    this.cached = [...byKeyOf].map(([keyOf, steps]) => {
      const columns = steps.flatMap(({ outputs }) => outputs.map(({ column }) => column));
      return { keyOf, steps, cache: new FeatureCache(Int32Array.from(columns)) };
    });
  }

  write(context: FeatureContext, rows: Float32Array, offset: number): void {
    writeSteps(this.uncached, context, rows, offset);
    for (const { keyOf, steps, cache } of this.cached) {
      const key = keyOf(context);
      if (key && cache.load(key, rows, offset)) continue;
      writeSteps(steps, context, rows, offset);
      if (key) cache.store(key, rows, offset);
    }
  }
}

function writeSteps(steps: FeatureStep[], context: FeatureContext, rows: Float32Array, offset: number): void {
  for (const { set, outputs } of steps) {
    const facts = set.gather(context);
    for (const { feature, column, vocabulary } of outputs) {
      const value = facts === undefined ? null : feature.read(facts);
      rows[offset + column] = typeof value === 'string' ? vocabulary!.encode(value) : (value ?? NaN);
    }
  }
}
