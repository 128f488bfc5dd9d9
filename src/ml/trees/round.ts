import { deriveSeed, Random } from '../random.js';
import { describePanels } from './descriptors.js';
import { TreeGrower } from './grower.js';
import { type Address, ENTRY_BYTES } from './kernels.js';
import type { GradientSums, GrowingNode, TreeParams } from './node.js';
import { CHUNK_ROWS, type Workspace } from './workspace.js';

/** The settings of one boosted fit, which hold for all its rounds. */
export interface BoostingParams {
  params: TreeParams;
  seed: number;
  roundCount: number;
  subsamplingRate: number;
  colsampleBytree: number;
}

export interface Round {
  params: TreeParams;
  seed: number;
  inBagCount: number;
}

export const chunkCountOf = ({ rowCount }: Workspace): number => Math.ceil(rowCount / CHUNK_ROWS);

/** Samples a round's features. Its seed follows from its number, so a long fit begins with exactly a shorter one. */
export function startRound(
  workspace: Workspace,
  boosting: BoostingParams,
  round: number,
  thread: number,
): Round {
  const seed = deriveSeed(boosting.seed, round);
  const shuffled = new Random(seed).shuffle([...workspace.columns.keys()]);
  const sampled = shuffled.slice(0, Math.max(1, Math.round(boosting.colsampleBytree * shuffled.length)));
  const descriptors = describePanels(workspace, new Set(sampled), workspace.threads[thread]!.descriptors);
  const inBagCount = Math.max(1, Math.round(boosting.subsamplingRate * workspace.rowCount));
  return { params: { ...boosting.params, descriptors }, seed, inBagCount };
}

/**
 * Computes the gradients of one chunk of rows, and bags them. The entry list has all in-bag rows first and then all
 * out-of-bag ones. Each chunk bags a fixed number, so it knows where to write without waiting for the others.
 */
export function computeGradients(
  workspace: Workspace,
  round: Round,
  chunk: number,
  thread: number,
): GradientSums {
  const { labels, weights, rowCount } = workspace;
  const { params, seed, inBagCount } = round;
  const grower = TreeGrower.of(workspace, thread);
  const { entries, scratch, totals } = grower.area;
  const start = chunk * CHUNK_ROWS;
  const end = Math.min(rowCount, start + CHUNK_ROWS);
  const inBagBefore = (row: number) => Math.round((row * inBagCount) / rowCount);
  grower.kernels.writeGradients(
    entries + inBagBefore(start) * ENTRY_BYTES,
    entries + (inBagCount + start - inBagBefore(start)) * ENTRY_BYTES,
    labels,
    weights,
    params.scores,
    start,
    end - start,
    inBagBefore(end) - inBagBefore(start),
    params.objective === 'secondOrder',
    seed,
    scratch,
    totals,
  );
  return grower.totals();
}

/** The root node, once every chunk has been written to `entries`. */
export function rootOf(
  { rowCount }: Workspace,
  { seed, inBagCount }: Round,
  chunks: GradientSums[],
  entries: Address,
): GrowingNode {
  return {
    gradient: chunks.reduce((sum, { gradient }) => sum + gradient, 0),
    weight: chunks.reduce((sum, { weight }) => sum + weight, 0),
    depth: 0,
    seed,
    entries,
    count: inBagCount,
    outOfBag: entries + inBagCount * ENTRY_BYTES,
    outOfBagCount: rowCount - inBagCount,
    slot: 0,
    split: undefined,
  };
}
