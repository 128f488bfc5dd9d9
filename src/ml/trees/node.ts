import type { Address } from './kernels.js';

/**
 * Sums over a node's rows, as integers multiplied by `TreeParams.weightScale`. In second-order boosting the weight is the
 * hessian. In a classification tree the gradient is the weight of the positives.
 */
export interface GradientSums {
  gradient: number;
  weight: number;
}

export interface SplitInfo extends GradientSums {
  /** Ranks the splits of one node; see `gainOf` for the gain. The inherited sums are those of the left child. */
  score: number;
  feature: number;
  lastLeftBin: number;
  missingLeft: boolean;
}

/** A node that is still being grown. */
export interface GrowingNode extends GradientSums {
  depth: number;
  /** Follows from the path to the node, so a tree is the same down to a depth however deep it goes on. */
  seed: number;
  /** The node's in-bag rows: `count` entries, as assembly/layout.ts describes them. */
  entries: Address;
  count: number;
  /** Out-of-bag rows add nothing to histograms. They go down the tree only so that their raw scores are updated. */
  outOfBag: Address;
  outOfBagCount: number;
  /** Where the node's histograms are, for all features. */
  slot: Address;
  split: SplitInfo | undefined;
}

/** What one tree is grown by. Weights, penalties and gains are multiplied by `weightScale`, the weight of an average row. */
export interface TreeParams {
  objective: 'gini' | 'entropy' | 'firstOrder' | 'secondOrder';
  weightScale: number;
  maxDepth: number;
  minWeight: number;
  minGain: number;
  lambda: number;
  alpha: number;
  stepSize: number;
  /** Where a boosted fit keeps the raw score of each row. */
  scores: Address;
  /** One for each panel with features that the tree may use: see descriptors.ts. */
  descriptors: Address[];
  /** In a forest, how many features each node samples, in which case there are no descriptors. Otherwise 0. */
  featuresPerNode: number;
}

export const isBoosted = ({ objective }: TreeParams): boolean =>
  objective === 'firstOrder' || objective === 'secondOrder';

export function canSplit(params: TreeParams, { depth, count, gradient, weight }: GrowingNode): boolean {
  const isPure = !isBoosted(params) && (gradient === 0 || gradient === weight);
  return depth < params.maxDepth && count > 1 && weight >= 2 * params.minWeight && !isPure;
}

/** Soft thresholding by the L1 penalty. */
export function thresholdL1({ alpha }: TreeParams, gradient: number): number {
  return Math.sign(gradient) * Math.max(0, Math.abs(gradient) - alpha);
}

export function gainOf(params: TreeParams, node: GradientSums, left: GradientSums): number {
  const right = leafGain(params, node.gradient - left.gradient, node.weight - left.weight);
  return leafGain(params, left.gradient, left.weight) + right - leafGain(params, node.gradient, node.weight);
}

/** How much a leaf with these sums lowers the loss, up to a term that is the same for every split of a node. */
function leafGain(params: TreeParams, gradient: number, weight: number): number {
  if (params.objective !== 'entropy') return thresholdL1(params, gradient) ** 2 / (weight + params.lambda);
  if (gradient === 0 || gradient === weight) return 0;
  return gradient * Math.log(gradient / weight) + (weight - gradient) * Math.log(1 - gradient / weight);
}

/** The split with the highest score. Ties go to the first, as they would in a single scan. */
export function bestOf(splits: (SplitInfo | undefined)[]): SplitInfo | undefined {
  return splits.reduce(
    (best, split) => (split && (!best || split.score > best.score) ? split : best),
    undefined,
  );
}

/** For histogram subtraction: only the smaller child's are built, and the larger's are the parent's minus those. */
export function bySize([left, right]: [GrowingNode, GrowingNode]): [
  smaller: GrowingNode,
  larger: GrowingNode,
] {
  return left.count <= right.count ? [left, right] : [right, left];
}
