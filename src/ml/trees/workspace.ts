import { type Address, ENTRY_BYTES, MAX_PAGES, PAGE_BYTES, type WasmMemory } from './kernels.js';

/** `blocks` suits trees that weigh the same features at every node, `columns` those that draw them anew. */
export type BinLayout = 'blocks' | 'columns';

export const BLOCK_LANES = 16;
export const PLAN_BYTES = 64;
/** Rows whose gradients are drawn as one item of work. */
export const CHUNK_ROWS = 8192;
export const MAX_WORKSPACE_BYTES = (MAX_PAGES - 1) * PAGE_BYTES;

const MAX_LEVELS = 31;
const SHARED_SLOTS_PER_THREAD = 16;
const SCRATCH_BYTES = 4 * (CHUNK_ROWS + 4);

export interface Block {
  firstFeature: number;
  featureCount: number;
  bins: Address;
  /** Where its histograms start within a slot. */
  slotOffset: number;
}

export interface ThreadArea {
  split: Address;
  totals: Address;
  scratch: Address;
  featureOrder: Address;
  /** Shared by all threads under `blocks`, where they grow one tree together. */
  entries: Address;
  /** One histogram slot for each depth. */
  slots: Address[];
}

export interface Addresses {
  bytes: number;
  rowCount: number;
  /** A row's bin of a feature is at `columns[feature] + (row << rowShift)`. */
  columns: Address[];
  rowShift: number;
  histogramBytes: number[];
  blocks: Block[];
  plans: Address;
  columnTable: Address;
  labels: Address;
  weights: Address;
  scores: Address;
  /** Each list of entries has a spare list this far beyond it. */
  spareOffset: number;
  sharedSlots: Address[];
  threads: ThreadArea[];
}

/** The binned training rows and all that growing a tree writes to, in one memory that every thread sees. */
export interface Workspace extends Addresses {
  module: object;
  memory: WasmMemory;
  /** For each feature, ascending. Bin 0 is missing; bin b holds values up to `edges[b - 1]`, the last all others. */
  edges: Float32Array[];
}

export function layOut(
  layout: BinLayout,
  rowCount: number,
  binCounts: number[],
  threadCount: number,
): Addresses {
  // The first page holds the kernels' constants. Areas start on cache lines, with one to spare for overreads.
  let bytes = PAGE_BYTES;
  const reserve = (size: number): Address => {
    const address = bytes;
    bytes += Math.ceil(size / 64) * 64 + 64;
    return address;
  };
  const reserveEach = (length: number, size: number) => Array.from({ length }, () => reserve(size));

  const isBlocks = layout === 'blocks';
  const histogramBytes = binCounts.map((bins) => Math.ceil(bins / 4) * 32);
  const blocks: Block[] = [];
  let slotBytes = 0;
  for (let first = 0; isBlocks && first < binCounts.length; first += BLOCK_LANES) {
    const sizes = histogramBytes.slice(first, first + BLOCK_LANES);
    const bins = reserve(rowCount * BLOCK_LANES);
    blocks.push({ firstFeature: first, featureCount: sizes.length, bins, slotOffset: slotBytes });
    slotBytes += Math.ceil(sizes.reduce((sum, size) => sum + size) / 64) * 64;
  }
  const columns = isBlocks
    ? blocks.flatMap(({ bins, featureCount }) =>
        Array.from({ length: featureCount }, (_, lane) => bins + lane),
      )
    : reserveEach(binCounts.length, rowCount);

  const spareOffset = (rowCount + 1) * ENTRY_BYTES;
  const entryLists = reserveEach(isBlocks ? 1 : threadCount, 2 * spareOffset);
  const areas = {
    plans: reserve(blocks.length * PLAN_BYTES),
    columnTable: reserve(binCounts.length * 8),
    labels: reserve(rowCount),
    weights: reserve(rowCount * 4),
    scores: reserve(rowCount * 4),
    sharedSlots: reserveEach(SHARED_SLOTS_PER_THREAD * threadCount, slotBytes),
    threads: Array.from({ length: threadCount }, (_, thread) => ({
      split: reserve(32),
      totals: reserve(8),
      scratch: reserve(SCRATCH_BYTES),
      featureOrder: reserve(binCounts.length * 4),
      entries: entryLists[isBlocks ? 0 : thread]!,
      slots: reserveEach(MAX_LEVELS, slotBytes),
    })),
  };
  return {
    ...areas,
    bytes,
    rowCount,
    columns,
    rowShift: isBlocks ? 4 : 0,
    histogramBytes,
    blocks,
    spareOffset,
  };
}
