import { deriveSeed } from '../random.js';
import { pushLeaf, pushSplit, RECORD_LENGTH, RECORD_RIGHT } from './ensemble.js';
import { type Address, ENTRY_BYTES, instantiateKernels, type Kernels } from './kernels.js';
import {
  bySize,
  canSplit,
  gainOf,
  type GrowthRules,
  isBoosted,
  type OpenNode,
  shrunkGradient,
  type Split,
  type Sums,
} from './node.js';
import type { ThreadArea, Workspace } from './workspace.js';

/** Bounds the Newton step of a leaf whose rows are all predicted with near certainty. */
const LEAST_CURVATURE = 1e-3;

/** One thread's means of growing trees in a workspace. */
export class Grower {
  private static readonly ofWorkspace = new WeakMap<Workspace, Grower>();

  readonly kernels: Kernels;
  readonly area: ThreadArea;
  private readonly splitScore: Float64Array;
  private readonly splitFields: Int32Array;
  private readonly totalFields: Int32Array;
  private rules!: GrowthRules;

  private constructor(
    private readonly workspace: Workspace,
    thread: number,
  ) {
    const { module, memory } = workspace;
    this.kernels = instantiateKernels(module, memory);
    this.area = workspace.threads[thread]!;
    this.splitScore = new Float64Array(memory.buffer, this.area.split, 1);
    this.splitFields = new Int32Array(memory.buffer, this.area.split + 8, 5);
    this.totalFields = new Int32Array(memory.buffer, this.area.totals, 2);
    new Uint8Array(memory.buffer, this.area.sums, workspace.sumsBytes).fill(0);
  }

  static of(workspace: Workspace, thread: number): Grower {
    let grower = Grower.ofWorkspace.get(workspace);
    if (!grower) Grower.ofWorkspace.set(workspace, (grower = new Grower(workspace, thread)));
    return grower;
  }

  following(rules: GrowthRules): this {
    this.rules = rules;
    this.kernels.setRules(
      this.area.split,
      rules.lambda,
      rules.alpha,
      rules.minWeight,
      rules.objective === 'entropy',
    );
    return this;
  }

  /** What the last draw of rows left. */
  totals(): Sums {
    return { weight: this.totalFields[0]!, gradient: this.totalFields[1]! };
  }

  /** Draws each row a Poisson(`rate`) number of times, or once if `rate` is 0. */
  bootstrap(rate: number, seed: number): OpenNode {
    const { labels, weights, rowCount } = this.workspace;
    const { entries, totals } = this.area;
    const count = this.kernels.drawBootstrap(entries, labels, weights, rowCount, rate, seed, totals);
    // A tree needs rows, and a very low rate may draw none.
    if (count === 0) return this.bootstrap(2 * rate, seed);
    const { gradient, weight } = this.totals();
    return {
      gradient,
      weight,
      depth: 0,
      seed,
      entries,
      count,
      undrawn: 0,
      undrawnCount: 0,
      slot: 0,
      split: undefined,
    };
  }

  /** Grows all that lies below a node whose split is chosen, depth first, and returns its records. */
  growSubtree(node: OpenNode): Float32Array {
    const records: number[] = [];
    this.grow(node, records);
    return Float32Array.from(records);
  }

  private grow(node: OpenNode, records: number[]): void {
    const { rules } = this;
    if (!node.split || gainOf(rules, node, node.split) <= rules.minGain)
      return this.finishLeaf(node, records);
    const start = records.length;
    recordSplit(this.workspace, rules, node, records);
    const children = this.split(node, this.area.slots[node.depth]!);
    if (typeof rules.features === 'number') {
      for (const child of children) child.split = this.searchRandomFeatures(child, rules.features);
    } else {
      const [smaller, larger] = bySize(children);
      [smaller.split, larger.split] = this.searchPanels(rules.features, smaller, larger);
    }
    this.grow(children[0], records);
    records[start + RECORD_RIGHT] = (records.length - start) / RECORD_LENGTH;
    this.grow(children[1], records);
  }

  /** Sorts the node's rows into its children. The smaller child's histograms are to go in `freeSlot`. */
  split(node: OpenNode, freeSlot: Address): [OpenNode, OpenNode] {
    const split = node.split!;
    const count = this.partition(node.entries, node.count, split);
    const undrawnCount = node.undrawnCount && this.partition(node.undrawn, node.undrawnCount, split);
    const child = (isRight: 0 | 1): OpenNode => ({
      gradient: isRight ? node.gradient - split.gradient : split.gradient,
      weight: isRight ? node.weight - split.weight : split.weight,
      depth: node.depth + 1,
      seed: deriveSeed(node.seed, isRight),
      entries: node.entries + isRight * count * ENTRY_BYTES,
      count: isRight ? node.count - count : count,
      undrawn: node.undrawn + isRight * undrawnCount * ENTRY_BYTES,
      undrawnCount: isRight ? node.undrawnCount - undrawnCount : undrawnCount,
      slot: node.slot,
      split: undefined,
    });
    const children: [OpenNode, OpenNode] = [child(0), child(1)];
    bySize(children)[0].slot = freeSlot;
    return children;
  }

  private partition(entries: Address, count: number, { feature, lastLeftBin, missingLeft }: Split): number {
    const { columns, codeStride, spareOffset } = this.workspace;
    const { codes, step, binCount } = columns[feature]!;
    return this.kernels.partition(
      entries,
      count,
      entries + spareOffset,
      codes,
      codeStride,
      step,
      binCount,
      lastLeftBin,
      missingLeft,
    );
  }

  /** The best splits within these panels, of a root alone or of two siblings. */
  searchPanels(
    plans: Address[],
    smaller: OpenNode,
    larger?: OpenNode,
  ): [Split | undefined, Split | undefined] {
    const { kernels, rules, area } = this;
    const isLargerOpen = larger !== undefined && canSplit(rules, larger);
    if (!isLargerOpen && !canSplit(rules, smaller)) return [undefined, undefined];
    for (const plan of plans) {
      kernels.buildPanel(plan, smaller.entries, smaller.count, smaller.slot, area.sums, area.scratch);
      if (isLargerOpen) kernels.subtractPanel(plan, larger.slot, smaller.slot);
    }
    return [this.scanPanels(plans, smaller), larger && this.scanPanels(plans, larger)];
  }

  private scanPanels(plans: Address[], node: OpenNode): Split | undefined {
    if (!canSplit(this.rules, node)) return undefined;
    this.kernels.resetSplit(node.gradient, node.weight);
    for (const plan of plans) this.kernels.scanPanel(plan, node.slot);
    return this.foundSplit();
  }

  searchRandomFeatures(node: OpenNode, wanted: number): Split | undefined {
    if (!canSplit(this.rules, node)) return undefined;
    const { columnTable, columns } = this.workspace;
    const { featureOrder, scratch } = this.area;
    const seed = deriveSeed(node.seed, 2);
    this.kernels.resetSplit(node.gradient, node.weight);
    this.kernels.searchRandomColumns(
      node.entries,
      node.count,
      columnTable,
      columns.length,
      wanted,
      seed,
      featureOrder,
      scratch,
    );
    return this.foundSplit();
  }

  private foundSplit(): Split | undefined {
    const fields = this.splitFields;
    if (fields[0]! < 0) return undefined;
    return {
      score: this.splitScore[0]!,
      feature: fields[0]!,
      lastLeftBin: fields[1]!,
      missingLeft: fields[2] === 1,
      weight: fields[3]!,
      gradient: fields[4]!,
    };
  }

  private finishLeaf(node: OpenNode, records: number[]): void {
    const { rules, kernels } = this;
    const cover = node.weight / rules.unit;
    if (!isBoosted(rules)) return pushLeaf(records, { value: node.gradient / node.weight, cover });
    // First-order boosting splits on gradients alone, but still takes a Newton step in each leaf (Friedman, 2001).
    const curvature =
      rules.objective === 'firstOrder'
        ? kernels.sumCurvature(node.entries, node.count)
        : node.weight + rules.lambda;
    const step = shrunkGradient(rules, node.gradient) / Math.max(curvature, LEAST_CURVATURE * rules.unit);
    const value = rules.stepSize * step;
    kernels.addToScores(node.entries, node.count, rules.scores, value);
    kernels.addToScores(node.undrawn, node.undrawnCount, rules.scores, value);
    pushLeaf(records, { value, cover });
  }
}

/** The distance to the right child is left for the caller to fill in. */
export function recordSplit(
  { edges }: Workspace,
  rules: GrowthRules,
  node: OpenNode,
  records: number[],
): void {
  const split = node.split!;
  pushSplit(records, {
    feature: split.feature,
    threshold: split.lastLeftBin === 0 ? NaN : (edges[split.feature]![split.lastLeftBin - 1] ?? Infinity),
    missingLeft: split.missingLeft,
    value: isBoosted(rules) ? 0 : node.gradient / node.weight,
    cover: node.weight / rules.unit,
    gain: gainOf(rules, node, split) / rules.unit,
  });
}
