import { TreeGrower } from './grower.js';
import type { Address } from './kernels.js';
import type { GrowingNode, TreeParams } from './node.js';
import { type BoostingParams, chunkCountOf, computeGradients, rootOf, startRound } from './round.js';
import type { Workspace } from './workspace.js';

// The bodies of the parallel loops that grow trees. `Team.map` calls each with an item's index and its thread's.

export function splitNode(
  workspace: Workspace,
  { nodes, freeSlots }: { nodes: GrowingNode[]; freeSlots: Address[] },
  index: number,
  thread: number,
) {
  return TreeGrower.of(workspace, thread).split(nodes[index]!, freeSlots[index]!);
}

/** A root alone, or the smaller and the larger of two siblings. */
export type Siblings = [GrowingNode, GrowingNode?];

/** One item searches one panel for one group of siblings. The group varies fastest. */
export function searchPanel(
  workspace: Workspace,
  { params, groups }: { params: TreeParams; groups: Siblings[] },
  index: number,
  thread: number,
) {
  const descriptor = params.descriptors[Math.floor(index / groups.length)]!;
  return TreeGrower.of(workspace, thread)
    .withParams(params)
    .searchPanels([descriptor], ...groups[index % groups.length]!);
}

export function growSubtree(
  workspace: Workspace,
  { params, nodes }: { params: TreeParams; nodes: GrowingNode[] },
  index: number,
  thread: number,
): Float32Array {
  return TreeGrower.of(workspace, thread).withParams(params).growSubtree(nodes[index]!);
}

export function growForestTree(
  workspace: Workspace,
  { params, rate, seeds }: { params: TreeParams; rate: number; seeds: number[] },
  index: number,
  thread: number,
): Float32Array {
  const grower = TreeGrower.of(workspace, thread).withParams(params);
  const root = grower.bootstrap(rate, seeds[index]!);
  root.split = grower.searchRandomFeatures(root, params.featuresPerNode);
  return grower.growSubtree(root);
}

/** How long a thread stays with one fit. Longer slices mean fewer waits, of about half a round each, at their ends. */
const SLICE_MS = 200;

/** Boosts one fit for a time slice, on this thread alone. */
export function boostTimeSlice(
  workspace: Workspace,
  slices: (BoostingParams & { firstRound: number })[],
  index: number,
  thread: number,
): { trees: Float32Array[]; spentMs: number } {
  const [slice, grower, started] = [slices[index]!, TreeGrower.of(workspace, thread), performance.now()];
  const trees: Float32Array[] = [];
  do {
    const round = startRound(workspace, slice, slice.firstRound + trees.length, thread);
    const chunks = Array.from({ length: chunkCountOf(workspace) }, (_, chunk) =>
      computeGradients(workspace, round, chunk, thread),
    );
    const root = rootOf(workspace, round, chunks, grower.area.entries);
    root.slot = workspace.sharedSlots[thread]!;
    [root.split] = grower.withParams(round.params).searchPanels(round.params.descriptors, root);
    trees.push(grower.growSubtree(root));
  } while (slice.firstRound + trees.length < slice.roundCount && performance.now() - started < SLICE_MS);
  return { trees, spentMs: performance.now() - started };
}
