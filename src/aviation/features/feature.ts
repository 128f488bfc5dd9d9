import type { FeatureQuery } from './query.js';
import type { SharingKey } from './feature-cache.js';
import type { Situation } from './context.js';

export const FEATURE_GROUPS = ['schedule', 'weather', 'history', 'network', 'aircraft'] as const;
export type FeatureGroup = (typeof FEATURE_GROUPS)[number];

export interface FeatureSettings {
  groups: readonly FeatureGroup[];
  timing: 'live' | 'hindsight';
  weatherOriginDepthHours: number;
  weatherDestinationDepthHours: number;
}

/** The headings under which reasons are given. */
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
] as const;
export type Factor = (typeof FACTORS)[number];

export interface FeatureColumn {
  name: string;
  /** `category` and `rate` columns hold a key's code. A model replaces a `rate` key by its smoothed delay rate. */
  kind: 'numeric' | 'category' | 'rate';
  factor: Factor;
  /** Says in plain words what a value means; a `rate` column is given the rate. Never called with a missing value. */
  describe(value: number, query: FeatureQuery): string;
}

export interface Feature<Facts> extends FeatureColumn {
  /** A number, or the key of a `category` or `rate` column. NaN and null are missing. */
  read(facts: Facts): number | string | null;
}

/** Undefined when this situation's values are its own. */
export type Sharing = (situation: Situation) => SharingKey | undefined;

/** Features that share one look at the situation. */
export interface FeatureSet<Facts = unknown> {
  /** Undefined makes all of them missing. */
  gather(situation: Situation): Facts | undefined;
  features: readonly Feature<Facts>[];
  /** Situations with the same key give the same values. Sets that have the same function here share one look-up. */
  sharedBy?: Sharing;
}

export function numeric<Facts>(
  name: string,
  factor: Factor,
  read: (facts: Facts) => number | null,
  describe: FeatureColumn['describe'],
): Feature<Facts> {
  return { name, kind: 'numeric', factor, read, describe };
}
