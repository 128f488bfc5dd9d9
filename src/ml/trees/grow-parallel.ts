import type { Team } from '../threads/team.js';
import { RECORD_LENGTH, RECORD_RIGHT } from './ensemble.js';
import { recordSplit } from './grower.js';
import type { Siblings } from './loops.js';
import { bestOf, bySize, gainOf, type GrowingNode, type TreeParams } from './node.js';
import type { Workspace } from './workspace.js';

/** With this many subtrees to a thread, or more, the threads finish at nearly the same time. */
const SUBTREES_PER_THREAD = 2;
const MIN_PARALLEL_ROWS = 2048;

/**
 * Grows one tree on all threads. Large nodes are searched feature-parallel, with a panel of features for each thread.
 * Below them each thread takes whole subtrees, whose rows and histograms then stay in its core's cache.
 */
export async function growInParallel(
  team: Team,
  workspace: Workspace,
  params: TreeParams,
  root: GrowingNode,
): Promise<Float32Array> {
  const freeSlots = [...workspace.sharedSlots];
  const parallelRows = Math.max(MIN_PARALLEL_ROWS, root.count / (SUBTREES_PER_THREAD * team.size));
  const isLarge = (node: GrowingNode) =>
    team.size > 1 &&
    node.count > parallelRows &&
    node.depth + 1 < params.maxDepth &&
    node.split !== undefined &&
    gainOf(params, node, node.split) > params.minGain;

  root.slot = freeSlots.pop()!;
  await findSplits(team, workspace, params, [[root]]);
  const childrenOf = new Map<GrowingNode, [GrowingNode, GrowingNode]>();
  let open = [root];
  for (let nodes; (nodes = open.filter(isLarge).slice(0, freeSlots.length)).length > 0;) {
    const args = { nodes, freeSlots: freeSlots.splice(0, nodes.length) };
    const pairs = await team.map('splitNode', workspace, args, nodes.length);
    await findSplits(team, workspace, params, pairs.map(bySize));
    nodes.forEach((node, index) => childrenOf.set(node, pairs[index]!));
    open = [...open.filter((node) => !childrenOf.has(node)), ...pairs.flat()];
  }
  open.sort((a, b) => b.count - a.count);
  const subtrees = await team.map('growSubtree', workspace, { params, nodes: open }, open.length);

  // Joins the records of the large nodes and of the subtrees in pre-order.
  const join = (node: GrowingNode): Float32Array => {
    const children = childrenOf.get(node);
    if (!children) return subtrees[open.indexOf(node)]!;
    const [left, right] = [join(children[0]), join(children[1])];
    const record: number[] = [];
    recordSplit(workspace, params, node, record);
    record[RECORD_RIGHT] = 1 + left.length / RECORD_LENGTH;
    const joined = new Float32Array(RECORD_LENGTH + left.length + right.length);
    joined.set(record);
    joined.set(left, RECORD_LENGTH);
    joined.set(right, RECORD_LENGTH + left.length);
    return joined;
  };
  return join(root);
}

/** Sets `split` on every node of the groups. */
async function findSplits(
  team: Team,
  workspace: Workspace,
  params: TreeParams,
  groups: Siblings[],
): Promise<void> {
  const count = params.descriptors.length * groups.length;
  const found = await team.map('searchPanel', workspace, { params, groups }, count);
  groups.forEach((siblings, index) => {
    const ofGroup = found.filter((_, item) => item % groups.length === index);
    siblings.forEach((node, member) => (node!.split = bestOf(ofGroup.map((splits) => splits[member]))));
  });
}
