import { deriveSeed } from '../random.js';
import { pushLeaf, pushSplit, RECORD_LENGTH, RECORD_RIGHT } from './ensemble.js';
import { type Address, ENTRY_BYTES, instantiateKernels, type Kernels } from './kernels.js';
import {
  bySize,
  canSplit,
  gainOf,
  type GradientSums,
  type GrowingNode,
  isBoosted,
  type SplitInfo,
  thresholdL1,
  type TreeParams,
} from './node.js';
import type { ThreadArea, Workspace } from './workspace.js';

/** Bounds the Newton step of a leaf whose rows are all predicted with near certainty. */
const MIN_HESSIAN = 1e-3;

/** Grows trees in a workspace, on one thread. The loops over rows and bins run in the WebAssembly kernels. */
export class TreeGrower {
  private static readonly ofWorkspace = new WeakMap<Workspace, TreeGrower>();

  readonly kernels: Kernels;
  readonly area: ThreadArea;
  /** Views of where the kernels leave their results: see `SPLIT_*` in assembly/splits.ts. */
  private readonly splitScore: Float64Array;
  private readonly splitFields: Int32Array;
  private readonly totalFields: Int32Array;
  private params!: TreeParams;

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

  static of(workspace: Workspace, thread: number): TreeGrower {
    let grower = TreeGrower.ofWorkspace.get(workspace);
    if (!grower) TreeGrower.ofWorkspace.set(workspace, (grower = new TreeGrower(workspace, thread)));
    return grower;
  }

  withParams(params: TreeParams): this {
    this.params = params;
    this.kernels.setParams(
      this.area.split,
      params.lambda,
      params.alpha,
      params.minWeight,
      params.objective === 'entropy',
    );
    return this;
  }

  /** The sums over the in-bag rows of the last call to `drawBootstrap` or `writeGradients`. */
  totals(): GradientSums {
    return { weight: this.totalFields[0]!, gradient: this.totalFields[1]! };
  }

  /** A root with a Poisson bootstrap: each row is drawn a Poisson(`rate`) number of times, or once if `rate` is 0. */
  bootstrap(rate: number, seed: number): GrowingNode {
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
      outOfBag: 0,
      outOfBagCount: 0,
      slot: 0,
      split: undefined,
    };
  }

  /** Grows the subtree of a node whose best split has been searched for, depth first. Returns its node records. */
  growSubtree(node: GrowingNode): Float32Array {
    const records: number[] = [];
    this.grow(node, records);
    return Float32Array.from(records);
  }

  private grow(node: GrowingNode, records: number[]): void {
    const { params } = this;
    if (!node.split || gainOf(params, node, node.split) <= params.minGain)
      return this.finishLeaf(node, records);
    const start = records.length;
    recordSplit(this.workspace, params, node, records);
    const children = this.split(node, this.area.slots[node.depth]!);
    if (params.featuresPerNode > 0) {
      for (const child of children) child.split = this.searchRandomFeatures(child, params.featuresPerNode);
    } else {
      const [smaller, larger] = bySize(children);
      [smaller.split, larger.split] = this.searchPanels(params.descriptors, smaller, larger);
    }
    this.grow(children[0], records);
    records[start + RECORD_RIGHT] = (records.length - start) / RECORD_LENGTH;
    this.grow(children[1], records);
  }

  /** Partitions the node's rows. The smaller child gets `freeSlot` for its histograms, the larger the parent's. */
  split(node: GrowingNode, freeSlot: Address): [GrowingNode, GrowingNode] {
    const split = node.split!;
    const count = this.partition(node.entries, node.count, split);
    const outOfBagCount = node.outOfBagCount && this.partition(node.outOfBag, node.outOfBagCount, split);
    const child = (isRight: 0 | 1): GrowingNode => ({
      gradient: isRight ? node.gradient - split.gradient : split.gradient,
      weight: isRight ? node.weight - split.weight : split.weight,
      depth: node.depth + 1,
      seed: deriveSeed(node.seed, isRight),
      entries: node.entries + isRight * count * ENTRY_BYTES,
      count: isRight ? node.count - count : count,
      outOfBag: node.outOfBag + isRight * outOfBagCount * ENTRY_BYTES,
      outOfBagCount: isRight ? node.outOfBagCount - outOfBagCount : outOfBagCount,
      slot: node.slot,
      split: undefined,
    });
    const children: [GrowingNode, GrowingNode] = [child(0), child(1)];
    bySize(children)[0].slot = freeSlot;
    return children;
  }

  private partition(
    entries: Address,
    count: number,
    { feature, lastLeftBin, missingLeft }: SplitInfo,
  ): number {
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

  /** The best split within these panels for a root, or for each of two siblings. */
  searchPanels(
    descriptors: Address[],
    smaller: GrowingNode,
    larger?: GrowingNode,
  ): [SplitInfo | undefined, SplitInfo | undefined] {
    const { kernels, params, area } = this;
    const isLargerOpen = larger !== undefined && canSplit(params, larger);
    if (!isLargerOpen && !canSplit(params, smaller)) return [undefined, undefined];
    for (const descriptor of descriptors) {
      kernels.buildPanel(descriptor, smaller.entries, smaller.count, smaller.slot, area.sums, area.scratch);
      if (isLargerOpen) kernels.subtractPanel(descriptor, larger.slot, smaller.slot);
    }
    return [this.scanPanels(descriptors, smaller), larger && this.scanPanels(descriptors, larger)];
  }

  private scanPanels(descriptors: Address[], node: GrowingNode): SplitInfo | undefined {
    if (!canSplit(this.params, node)) return undefined;
    this.kernels.resetSplit(node.gradient, node.weight);
    for (const descriptor of descriptors) this.kernels.scanPanel(descriptor, node.slot);
    return this.foundSplit();
  }

  searchRandomFeatures(node: GrowingNode, wanted: number): SplitInfo | undefined {
    if (!canSplit(this.params, node)) return undefined;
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

  private foundSplit(): SplitInfo | undefined {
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

  private finishLeaf(node: GrowingNode, records: number[]): void {
    const { params, kernels } = this;
    const cover = node.weight / params.weightScale;
    if (!isBoosted(params)) return pushLeaf(records, { value: node.gradient / node.weight, cover });
    // First-order boosting splits on gradients alone, but still takes a Newton step in each leaf (Friedman, 2001).
    const hessian =
      params.objective === 'firstOrder'
        ? kernels.sumHessians(node.entries, node.count)
        : node.weight + params.lambda;
    const step = thresholdL1(params, node.gradient) / Math.max(hessian, MIN_HESSIAN * params.weightScale);
    const value = params.stepSize * step;
    kernels.addToScores(node.entries, node.count, params.scores, value);
    kernels.addToScores(node.outOfBag, node.outOfBagCount, params.scores, value);
    pushLeaf(records, { value, cover });
  }
}

/** Appends the record of an inner node. The caller fills in the distance to its right child. */
export function recordSplit(
  { edges }: Workspace,
  params: TreeParams,
  node: GrowingNode,
  records: number[],
): void {
  const split = node.split!;
  pushSplit(records, {
    feature: split.feature,
    threshold: split.lastLeftBin === 0 ? NaN : (edges[split.feature]![split.lastLeftBin - 1] ?? Infinity),
    missingLeft: split.missingLeft,
    value: isBoosted(params) ? 0 : node.gradient / node.weight,
    cover: node.weight / params.weightScale,
    gain: gainOf(params, node, split) / params.weightScale,
  });
}
