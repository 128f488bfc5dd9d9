import type { Team } from '../threads/team.js';
import { RECORD_LENGTH, RECORD_RIGHT } from './ensemble.js';
import { recordSplit } from './grower.js';
import type { Family } from './loops.js';
import type { Address } from './kernels.js';
import { bestOf, bySize, gainOf, type GrowthRules, type OpenNode } from './node.js';
import type { Workspace } from './workspace.js';

/** With this many subtrees to a thread, or more, the threads finish at nearly the same time. */
const SUBTREES_PER_THREAD = 2;
const LEAST_SHARED_ROWS = 2048;

/**
 * Grows one tree on all threads. Large nodes are searched together, a panel of features to a thread. What lies
 * below them is dealt out as whole subtrees, whose rows and histograms then stay in one core's cache.
 */
export async function growTogether(
  team: Team,
  workspace: Workspace,
  rules: GrowthRules,
  root: OpenNode,
): Promise<Float32Array> {
  const freeSlots = [...workspace.sharedSlots];
  const sharedRows = Math.max(LEAST_SHARED_ROWS, root.count / (SUBTREES_PER_THREAD * team.size));
  const isLarge = (node: OpenNode) =>
    team.size > 1 &&
    node.count > sharedRows &&
    node.depth + 1 < rules.maxDepth &&
    node.split !== undefined &&
    gainOf(rules, node, node.split) > rules.minGain;

  root.slot = freeSlots.pop()!;
  await search(team, workspace, rules, [[root]]);
  const childrenOf = new Map<OpenNode, [OpenNode, OpenNode]>();
  let open = [root];
  for (let nodes; (nodes = open.filter(isLarge).slice(0, freeSlots.length)).length > 0;) {
    const args = { nodes, freeSlots: freeSlots.splice(0, nodes.length) };
    const pairs = await team.map('splitNode', workspace, args, nodes.length);
    await search(team, workspace, rules, pairs.map(bySize));
    nodes.forEach((node, index) => childrenOf.set(node, pairs[index]!));
    open = [...open.filter((node) => !childrenOf.has(node)), ...pairs.flat()];
  }
  open.sort((a, b) => b.count - a.count);
  const subtrees = await team.map('growSubtree', workspace, { rules, nodes: open }, open.length);

  const join = (node: OpenNode): Float32Array => {
    const children = childrenOf.get(node);
    if (!children) return subtrees[open.indexOf(node)]!;
    const [left, right] = [join(children[0]), join(children[1])];
    const record: number[] = [];
    recordSplit(workspace, rules, node, record);
    record[RECORD_RIGHT] = 1 + left.length / RECORD_LENGTH;
    const joined = new Float32Array(RECORD_LENGTH + left.length + right.length);
    joined.set(record);
    joined.set(left, RECORD_LENGTH);
    joined.set(right, RECORD_LENGTH + left.length);
    return joined;
  };
  return join(root);
}

/** Sets the split of every node in the families. */
async function search(
  team: Team,
  workspace: Workspace,
  rules: GrowthRules,
  families: Family[],
): Promise<void> {
  const count = (rules.features as Address[]).length * families.length;
  const found = await team.map('searchPanel', workspace, { rules, families }, count);
  families.forEach((family, index) => {
    const ofFamily = found.filter((_, item) => item % families.length === index);
    family.forEach((node, member) => (node!.split = bestOf(ofFamily.map((splits) => splits[member]))));
  });
}
