import type { FeatureContext } from './context.js';
import type { CacheKey } from './feature-cache.js';
import type { FeatureQuery } from './query.js';

export const FEATURE_GROUPS = ['schedule', 'weather', 'history', 'network', 'aircraft'] as const;
export type FeatureGroup = (typeof FEATURE_GROUPS)[number];

export interface FeatureSettings {
  groups: readonly FeatureGroup[];
  timing: 'live' | 'hindsight';
  weatherOriginDepthHours: number;
  weatherDestinationDepthHours: number;
}

/**
 * Every feature belongs to one factor. An explanation sums the SHAP values by factor, and gives one reason for each.
 */
export const FACTORS = [
  'originWeather',
  'destinationWeather',
  'inboundAircraft',
  'originDelays',
  'destinationDelays',
  'networkDelays',
  'carrier',
  'route',
  'timeOfDay',
  'calendar',
  'leadTime',
  'airlineEstimate',
] as const;
export type Factor = (typeof FACTORS)[number];

export interface FeatureColumn {
  name: string;
  /** `category` and `rate` columns hold a key's code. A `rate` column is then target-encoded by the model. */
  kind: 'numeric' | 'category' | 'rate';
  factor: Factor;
  /** The retired feature that this one corrects. An experiment that names that one means this one. */
  replaces?: string;
  /** Says in plain words what a value means; a `rate` column is given the rate. Never called with a missing value. */
  describe(value: number, query: FeatureQuery): string;
}

export interface Feature<Facts> extends FeatureColumn {
  /** A number, or the key of a `category` or `rate` column. NaN and null are missing. */
  read(facts: Facts): number | string | null;
}

/** Gives the cache key of a row, or undefined if the row's values must not be cached. */
export type CacheKeyOf = (context: FeatureContext) => CacheKey | undefined;

/** Features that are read from the same facts, which are gathered once for each row. */
export interface FeatureSet<Facts = unknown> {
  /** Returning undefined makes every feature of the set missing. */
  gather(context: FeatureContext): Facts | undefined;
  features: readonly Feature<Facts>[];
  /** The key must cover everything that the features depend on. Sets with the same function share one cache. */
  cacheKey?: CacheKeyOf;
  /** Stored models still get these features, and new ones do not. */
  isRetired?: boolean;
}

export function numeric<Facts>(
  name: string,
  factor: Factor,
  read: (facts: Facts) => number | null,
  describe: FeatureColumn['describe'],
): Feature<Facts> {
  return { name, kind: 'numeric', factor, read, describe };
}
