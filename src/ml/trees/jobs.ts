import { Grower } from './grower.js';
import { type Address, ENTRY_BYTES } from './kernels.js';
import type { GrowthRules, OpenNode, Sums } from './node.js';
import { CHUNK_ROWS, type Workspace } from './workspace.js';

export interface Draw {
  drawnCount: number;
  isSecondOrder: boolean;
  seed: number;
}

/** Each chunk gives its share of the drawn rows, so it knows where to write without hearing from the others. */
export function drawChunk(workspace: Workspace, draw: Draw, chunk: number, thread: number): Sums {
  const { labels, weights, scores, rowCount } = workspace;
  const grower = Grower.of(workspace, thread);
  const { entries, scratch, totals } = grower.area;
  const start = chunk * CHUNK_ROWS;
  const end = Math.min(rowCount, start + CHUNK_ROWS);
  const drawnBefore = (row: number) => Math.round((row * draw.drawnCount) / rowCount);
  grower.kernels.drawGradients(
    entries + drawnBefore(start) * ENTRY_BYTES,
    entries + (draw.drawnCount + start - drawnBefore(start)) * ENTRY_BYTES,
    labels,
    weights,
    scores,
    start,
    end - start,
    drawnBefore(end) - drawnBefore(start),
    draw.isSecondOrder,
    draw.seed,
    scratch,
    totals,
  );
  return grower.totals();
}

export function splitNode(
  workspace: Workspace,
  { nodes, freeSlots }: { nodes: OpenNode[]; freeSlots: Address[] },
  index: number,
  thread: number,
) {
  return Grower.of(workspace, thread).split(nodes[index]!, freeSlots[index]!);
}

/** A root alone, or the smaller and the larger of two siblings. */
export type Family = [OpenNode, OpenNode?];

/** Items go block by block, and within a block family by family, so that a block's bins stay in the cache. */
export function searchBlock(
  workspace: Workspace,
  { rules, families }: { rules: GrowthRules; families: Family[] },
  index: number,
  thread: number,
) {
  const plan = (rules.features as Address[])[Math.floor(index / families.length)]!;
  return Grower.of(workspace, thread)
    .following(rules)
    .searchBlocks([plan], ...families[index % families.length]!);
}

export function growSubtree(
  workspace: Workspace,
  { rules, nodes }: { rules: GrowthRules; nodes: OpenNode[] },
  index: number,
  thread: number,
): Float32Array {
  return Grower.of(workspace, thread).following(rules).growSubtree(nodes[index]!);
}

export function growForestTree(
  workspace: Workspace,
  { rules, rate, seeds }: { rules: GrowthRules; rate: number; seeds: number[] },
  index: number,
  thread: number,
): Float32Array {
  const grower = Grower.of(workspace, thread).following(rules);
  const root = grower.bootstrap(rate, seeds[index]!);
  root.split = grower.searchRandomFeatures(root, rules.features as number);
  return grower.growSubtree(root);
}
