import type { Address } from './kernels.js';

/** Sums over a node's rows. For a classification tree the gradient is the weight of the positives. */
export interface Sums {
  gradient: number;
  weight: number;
}

export interface Split extends Sums {
  /** Only ranks the splits of one node. The sums are those of the left side. */
  score: number;
  feature: number;
  lastLeftBin: number;
  missingLeft: boolean;
}

/** A node that is still being grown. */
export interface OpenNode extends Sums {
  depth: number;
  /** Follows from the path to the node, so a tree is the same down to a depth however deep it goes on. */
  seed: number;
  entries: Address;
  count: number;
  /** Rows that this round did not draw. They are sent down the tree only for the sake of their scores. */
  undrawn: Address;
  undrawnCount: number;
  slot: Address;
  split: Split | undefined;
}

/** Weights, penalties and gains are multiples of `unit`, the whole number that stands for one average row. */
export interface GrowthRules {
  objective: 'gini' | 'entropy' | 'firstOrder' | 'secondOrder';
  unit: number;
  maxDepth: number;
  minWeight: number;
  minGain: number;
  lambda: number;
  alpha: number;
  stepSize: number;
  /** Of a boosted fit's rows. */
  scores: Address;
  /** The plans of the panels that the tree may use, or else the number of features that each node draws. */
  features: Address[] | number;
}

export const isBoosted = ({ objective }: GrowthRules): boolean =>
  objective === 'firstOrder' || objective === 'secondOrder';

export function canSplit(rules: GrowthRules, { depth, count, gradient, weight }: OpenNode): boolean {
  const isPure = !isBoosted(rules) && (gradient === 0 || gradient === weight);
  return depth < rules.maxDepth && count > 1 && weight >= 2 * rules.minWeight && !isPure;
}

export function shrunkGradient({ alpha }: GrowthRules, gradient: number): number {
  return Math.sign(gradient) * Math.max(0, Math.abs(gradient) - alpha);
}

export function gainOf(rules: GrowthRules, node: Sums, left: Sums): number {
  const right = fitOf(rules, node.gradient - left.gradient, node.weight - left.weight);
  return fitOf(rules, left.gradient, left.weight) + right - fitOf(rules, node.gradient, node.weight);
}

function fitOf(rules: GrowthRules, gradient: number, weight: number): number {
  if (rules.objective !== 'entropy') return shrunkGradient(rules, gradient) ** 2 / (weight + rules.lambda);
  if (gradient === 0 || gradient === weight) return 0;
  return gradient * Math.log(gradient / weight) + (weight - gradient) * Math.log(1 - gradient / weight);
}

/** The first of the best, as one scan over all of them would choose. */
export function bestOf(splits: (Split | undefined)[]): Split | undefined {
  return splits.reduce(
    (best, split) => (split && (!best || split.score > best.score) ? split : best),
    undefined,
  );
}

/** Only the child with fewer rows is summed; the other takes over the parent's histograms, less its sibling's. */
export function bySize([left, right]: [OpenNode, OpenNode]): [smaller: OpenNode, larger: OpenNode] {
  return left.count <= right.count ? [left, right] : [right, left];
}
