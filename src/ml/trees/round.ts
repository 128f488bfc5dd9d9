import { deriveSeed, Random } from '../random.js';
import { Grower } from './grower.js';
import { type Address, ENTRY_BYTES } from './kernels.js';
import type { GrowthRules, OpenNode, Sums } from './node.js';
import { planPanels } from './descriptors.js';
import { CHUNK_ROWS, type Workspace } from './workspace.js';

/** What the rounds of one boosted fit follow. */
export interface Boosting {
  rules: GrowthRules;
  seed: number;
  subsamplingRate: number;
  colsampleBytree: number;
}

export interface Round {
  rules: GrowthRules;
  seed: number;
  drawnCount: number;
}

export const chunkCountOf = ({ rowCount }: Workspace): number => Math.ceil(rowCount / CHUNK_ROWS);

/** A round's randomness follows from its number, so the first rounds of a long fit are a short fit. */
export function startRound(workspace: Workspace, boosting: Boosting, round: number, thread: number): Round {
  const seed = deriveSeed(boosting.seed, round);
  const shuffled = new Random(seed).shuffle([...workspace.columns.keys()]);
  const drawn = shuffled.slice(0, Math.max(1, Math.round(boosting.colsampleBytree * shuffled.length)));
  const features = planPanels(workspace, new Set(drawn), workspace.threads[thread]!.plans);
  const drawnCount = Math.max(1, Math.round(boosting.subsamplingRate * workspace.rowCount));
  return { rules: { ...boosting.rules, features }, seed, drawnCount };
}

/** Each chunk gives its share of the drawn rows, so it knows where to write without hearing from the others. */
export function drawChunk(workspace: Workspace, round: Round, chunk: number, thread: number): Sums {
  const { labels, weights, rowCount } = workspace;
  const { rules, seed, drawnCount } = round;
  const grower = Grower.of(workspace, thread);
  const { entries, scratch, totals } = grower.area;
  const start = chunk * CHUNK_ROWS;
  const end = Math.min(rowCount, start + CHUNK_ROWS);
  const drawnBefore = (row: number) => Math.round((row * drawnCount) / rowCount);
  grower.kernels.drawGradients(
    entries + drawnBefore(start) * ENTRY_BYTES,
    entries + (drawnCount + start - drawnBefore(start)) * ENTRY_BYTES,
    labels,
    weights,
    rules.scores,
    start,
    end - start,
    drawnBefore(end) - drawnBefore(start),
    rules.objective === 'secondOrder',
    seed,
    scratch,
    totals,
  );
  return grower.totals();
}

/** Once all chunks are drawn into `entries`. */
export function rootOf(
  { rowCount }: Workspace,
  { seed, drawnCount }: Round,
  chunks: Sums[],
  entries: Address,
): OpenNode {
  return {
    gradient: chunks.reduce((sum, { gradient }) => sum + gradient, 0),
    weight: chunks.reduce((sum, { weight }) => sum + weight, 0),
    depth: 0,
    seed,
    entries,
    count: drawnCount,
    undrawn: entries + drawnCount * ENTRY_BYTES,
    undrawnCount: rowCount - drawnCount,
    slot: 0,
    split: undefined,
  };
}
