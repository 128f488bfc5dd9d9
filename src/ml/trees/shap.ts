import { type Ensemble, treeWeight } from './ensemble.js';

/**
 * Exact path-dependent TreeSHAP, in time proportional to nodes × depth.
 *
 * Let r be, for a feature on the path to a leaf, 0 if the row leaves the path at one of its splits, and otherwise
 * 1 over the share of cover that follows the path there. The leaf then gives that feature
 *   value × its share of cover × ∫₀¹ (r − 1) / (1 + (r − 1) t) × ∏ (1 + (rⱼ − 1) t) dt,
 * with j over all features on the path. The integrand is a polynomial of a degree below the depth, which
 * Gauss-Legendre quadrature integrates exactly. So products are carried down the tree at a few values of t,
 * and their sums back up (after Yu, Xu, Bifet and Read, "Linear TreeShap", 2022).
 */
export class TreeExplainer {
  /** The mean raw score of the training rows. */
  readonly expectedValue: number;
  private readonly points: Float64Array;
  private readonly pointWeights: Float64Array;
  /** Both have the shape [depth, quadrature point]. */
  private readonly products: Float64Array;
  private readonly sums: Float64Array;
  /** r of the formula above for each feature, on the path being visited. It is 1 for a feature not on the path. */
  private readonly ratios: Float64Array;

  constructor(
    private readonly ensemble: Ensemble,
    width: number,
  ) {
    const { base, roots, right, value, cover } = ensemble;
    let maxDepth = 1;
    const meanBelow = (node: number, depth: number): number => {
      maxDepth = Math.max(maxDepth, depth);
      if (right[node] === 0) return value[node]!;
      const [a, b] = [node + 1, node + right[node]!];
      return (
        (cover[a]! * meanBelow(a, depth + 1) + cover[b]! * meanBelow(b, depth + 1)) / (cover[a]! + cover[b]!)
      );
    };
    this.expectedValue =
      base + treeWeight(ensemble) * roots.reduce((sum, root) => sum + meanBelow(root, 0), 0);
    [this.points, this.pointWeights] = gaussLegendre(Math.ceil(maxDepth / 2));
    this.products = new Float64Array((maxDepth + 1) * this.points.length);
    this.sums = new Float64Array(this.products.length);
    this.ratios = new Float64Array(width).fill(1);
  }

  /** One for each input. With `expectedValue` they sum to the row's raw score. */
  contributions(inputs: Float32Array): Float64Array {
    const contributions = new Float64Array(inputs.length);
    this.products.set(this.pointWeights.map((weight) => weight * treeWeight(this.ensemble)));
    for (const root of this.ensemble.roots) {
      if (this.ensemble.right[root] !== 0) this.visit(root, 0, inputs, contributions);
    }
    return contributions;
  }

  /** `level` is the offset of the node's depth in `products`, which it reads, and in `sums`, which it writes. */
  private visit(node: number, level: number, inputs: Float32Array, contributions: Float64Array): void {
    const { points, products, sums, ratios } = this;
    const { right, value, cover } = this.ensemble;
    const feature = this.ensemble.feature[node]!;
    const input = inputs[feature]!;
    const goesLeft = Number.isNaN(input)
      ? this.ensemble.missingLeft[node] === 1
      : input <= this.ensemble.threshold[node]!;
    const nodeCover = cover[node + 1]! + cover[node + right[node]!]!;
    const earlier = ratios[feature]!;
    const below = level + points.length;
    for (let k = 0; k < points.length; k++) sums[level + k] = 0;

    for (let side = 0; side < 2; side++) {
      const child = node + (side === 0 ? 1 : right[node]!);
      const share = cover[child]! / nodeCover;
      const ratio = goesLeft === (side === 0) ? earlier / share : 0;
      // A feature met again on the path replaces its earlier factor, and takes back what that split credits it.
      for (let k = 0; k < points.length; k++) {
        const t = points[k]!;
        products[below + k] =
          (products[level + k]! * share * (1 + (ratio - 1) * t)) / (1 + (earlier - 1) * t);
      }
      if (right[child] === 0) {
        for (let k = 0; k < points.length; k++) sums[below + k] = products[below + k]! * value[child]!;
      } else {
        ratios[feature] = ratio;
        this.visit(child, below, inputs, contributions);
      }
      let credit = 0;
      for (let k = 0; k < points.length; k++) {
        const t = points[k]!;
        credit += sums[below + k]! / ((1 + (ratio - 1) * t) * (1 + (earlier - 1) * t));
        sums[level + k]! += sums[below + k]!;
      }
      contributions[feature]! += credit * (ratio - earlier);
    }
    ratios[feature] = earlier;
  }
}

/** Points and weights on [0, 1]: the roots of a Legendre polynomial, by Newton's method. */
function gaussLegendre(count: number): [Float64Array, Float64Array] {
  const points = new Float64Array(count);
  const weights = new Float64Array(count);
  for (let k = 0; k < count; k++) {
    let x = Math.cos((Math.PI * (k + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 10; step++) {
      let [previous, current] = [1, x];
      for (let n = 2; n <= count; n++)
        [previous, current] = [current, ((2 * n - 1) * x * current - (n - 1) * previous) / n];
      slope = (count * (x * current - previous)) / (x * x - 1);
      x -= current / slope;
    }
    points[k] = (1 + x) / 2;
    weights[k] = 1 / ((1 - x * x) * slope * slope);
  }
  return [points, weights];
}
