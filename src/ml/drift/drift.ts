import type { Numbers } from '../metrics/curves.js';
import {
  jensenShannonDistance,
  type PointMasses,
  populationStabilityIndex,
  wassersteinDistance,
} from './distances.js';

const BIN_COUNT = 10;
const DOMINANT_SHARE = 0.5;
const MAX_POINTS = 200;
/** Keeps the distance from a constant reference finite. */
const MIN_DEVIATION = 1e-3;
const LISTED_UNSEEN = 10;

interface Summary {
  version: 1;
  rows: number;
  missingRate: number;
}

export interface NumericSummary extends Summary {
  kind: 'numeric';
  mean: number;
  standardDeviation: number;
  /** Deciles. Bin i holds the values above `edges[i - 1]` and up to `edges[i]`; the outer bins are open. */
  edges: number[];
  shares: number[];
  /** Exact for up to 200 distinct values; beyond that, the means of 200 equal slices. */
  points: PointMasses;
}

export interface CategoricalSummary extends Summary {
  kind: 'categorical';
  /** Most frequent first. */
  categories: string[];
  shares: number[];
}

/** Distances compare the values that are present, and are null when either side has none. */
export interface ColumnDrift {
  rows: number;
  missingRate: number;
  referenceMissingRate: number;
  psi: number | null;
  jensenShannon: number | null;
  /** In standard deviations of the reference; null for categories. */
  wasserstein: number | null;
  /** Share of the present values in categories that the reference lacks; 0 for numbers. */
  unseenRate: number;
  /** The most frequent of those categories. */
  unseen: string[];
}

/** Null, undefined and NaN are missing. */
export type Categories = ArrayLike<string | number | null | undefined>;

export function summariseNumbers(values: Numbers): NumericSummary {
  const sorted = sortedPresent(values);
  const mean = meanOf(sorted);
  const points = pointMasses(sorted);
  const deciles = Array.from(
    { length: BIN_COUNT - 1 },
    (_, i) => sorted[Math.floor(((i + 1) * sorted.length) / BIN_COUNT)]!,
  );
  const cuts = points.values.length <= BIN_COUNT ? points.values : [...new Set(deciles)];
  // A value that dominates the column gets a bin to itself, so that a fall from it shows as well as a rise.
  const isDominant = (cut: number) => binShares(sorted, [justBelow(cut), cut])[1]! > DOMINANT_SHARE;
  const edges = cuts
    .flatMap((cut) => (isDominant(cut) ? [justBelow(cut), cut] : [cut]))
    .sort((a, b) => a - b);
  return {
    version: 1,
    kind: 'numeric',
    rows: values.length,
    missingRate: missingRate(values.length, sorted.length),
    mean,
    standardDeviation: Math.sqrt(meanOf(sorted.map((value) => (value - mean) ** 2))),
    edges,
    shares: binShares(sorted, edges),
    points,
  };
}

export function numericDrift(reference: NumericSummary, values: Numbers): ColumnDrift {
  const sorted = sortedPresent(values);
  const drift = withoutDistances(reference, values.length, sorted.length);
  if (sorted.length === 0 || reference.points.values.length === 0) return drift;
  const deviation = Math.max(reference.standardDeviation, MIN_DEVIATION);
  return {
    ...drift,
    ...binDistances(reference.shares, binShares(sorted, reference.edges)),
    wasserstein: wassersteinDistance(reference.points, sorted) / deviation,
  };
}

export function summariseCategories(values: Categories): CategoricalSummary {
  const counts = new Map<string, number>();
  let present = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value == null || Number.isNaN(value)) continue;
    counts.set(String(value), (counts.get(String(value)) ?? 0) + 1);
    present++;
  }
  const byFrequency = [...counts].sort(([a, countA], [b, countB]) => countB - countA || (a < b ? -1 : 1));
  return {
    version: 1,
    kind: 'categorical',
    rows: values.length,
    missingRate: missingRate(values.length, present),
    categories: byFrequency.map(([category]) => category),
    shares: byFrequency.map(([, count]) => count / present),
  };
}

export function categoricalDrift(reference: CategoricalSummary, values: Categories): ColumnDrift {
  const current = summariseCategories(values);
  const drift = { ...withoutDistances(reference, values.length, 0), missingRate: current.missingRate };
  if (current.categories.length === 0) return drift;
  const known = new Set(reference.categories);
  const shareOf = new Map(current.categories.map((category, i) => [category, current.shares[i]!]));
  const unseen = current.categories.filter((category) => !known.has(category));
  const before = [...reference.shares, ...unseen.map(() => 0)];
  const after = [...reference.categories, ...unseen].map((category) => shareOf.get(category) ?? 0);
  return {
    ...drift,
    ...(known.size > 0 && binDistances(before, after)),
    unseenRate: unseen.reduce((sum, category) => sum + shareOf.get(category)!, 0),
    unseen: unseen.slice(0, LISTED_UNSEEN),
  };
}

const missingRate = (rows: number, present: number) => (rows === 0 ? 0 : 1 - present / rows);
const sortedPresent = (values: Numbers) => Float64Array.from(values).filter(Number.isFinite).sort();
const meanOf = (values: Float64Array) =>
  values.reduce((sum, value) => sum + value, 0) / Math.max(1, values.length);
const justBelow = (value: number) => value - Math.max(1, Math.abs(value)) * 1e-6;

function withoutDistances(reference: Summary, rows: number, present: number): ColumnDrift {
  const rates = { missingRate: missingRate(rows, present), referenceMissingRate: reference.missingRate };
  return { rows, ...rates, psi: null, jensenShannon: null, wasserstein: null, unseenRate: 0, unseen: [] };
}

function binDistances(before: number[], after: number[]) {
  return {
    psi: populationStabilityIndex(before, after),
    jensenShannon: jensenShannonDistance(before, after),
  };
}

function binShares(sorted: Float64Array, edges: number[]): number[] {
  let next = 0;
  return [...edges, Infinity].map((edge) => {
    const start = next;
    while (next < sorted.length && sorted[next]! <= edge) next++;
    return (next - start) / Math.max(1, sorted.length);
  });
}

function pointMasses(sorted: Float64Array): PointMasses {
  const distinct = sorted.filter((value, i) => value !== sorted[i - 1]);
  if (distinct.length <= MAX_POINTS) {
    return { values: [...distinct], shares: binShares(sorted, [...distinct]).slice(0, -1) };
  }
  const startOf = (slice: number) => Math.round((slice * sorted.length) / MAX_POINTS);
  const slices = Array.from({ length: MAX_POINTS }, (_, i) => sorted.subarray(startOf(i), startOf(i + 1)));
  return { values: slices.map(meanOf), shares: slices.map(({ length }) => length / sorted.length) };
}
