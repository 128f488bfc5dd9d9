import { Grower } from './grower.js';
import type { Address } from './kernels.js';
import type { GrowthRules, OpenNode } from './node.js';
import { type Boosting, chunkCountOf, drawChunk, rootOf, startRound } from './round.js';
import type { Workspace } from './workspace.js';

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

/** Items go panel by panel, and within a panel family by family. */
export function searchPanel(
  workspace: Workspace,
  { rules, families }: { rules: GrowthRules; families: Family[] },
  index: number,
  thread: number,
) {
  const plan = (rules.features as Address[])[Math.floor(index / families.length)]!;
  return Grower.of(workspace, thread)
    .following(rules)
    .searchPanels([plan], ...families[index % families.length]!);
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

/** How long a thread stays with one fit. One that ends its turn first waits for about half a round. */
const TURN_MS = 200;

/** Rounds of one fit, on this thread alone. */
export function boostTurn(
  workspace: Workspace,
  turns: (Boosting & { firstRound: number; roundCount: number })[],
  index: number,
  thread: number,
): { trees: Float32Array[]; spentMs: number } {
  const [turn, grower, started] = [turns[index]!, Grower.of(workspace, thread), performance.now()];
  const trees: Float32Array[] = [];
  do {
    const round = startRound(workspace, turn, turn.firstRound + trees.length, thread);
    const chunks = Array.from({ length: chunkCountOf(workspace) }, (_, chunk) =>
      drawChunk(workspace, round, chunk, thread),
    );
    const root = rootOf(workspace, round, chunks, grower.area.entries);
    root.slot = workspace.sharedSlots[thread]!;
    [root.split] = grower.following(round.rules).searchPanels(round.rules.features as Address[], root);
    trees.push(grower.growSubtree(root));
  } while (turn.firstRound + trees.length < turn.roundCount && performance.now() - started < TURN_MS);
  return { trees, spentMs: performance.now() - started };
}
