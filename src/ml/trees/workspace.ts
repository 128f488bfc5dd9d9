import { type Block, BLOCK_LANES, bundle } from './bundles.js';
import { type Address, ENTRY_BYTES, MAX_PAGES, PAGE_BYTES, type WasmMemory } from './kernels.js';

/** The number of rows in one item of the parallel loops that bin rows and compute gradients. */
export const CHUNK_ROWS = 8192;
export const MAX_WORKSPACE_BYTES = (MAX_PAGES - 1) * PAGE_BYTES;

const MAX_LEVELS = 31;
const SHARED_SLOTS_PER_THREAD = 16;
const SCRATCH_BYTES = 4 * (CHUNK_ROWS + 4);
/** The histograms of more blocks would not fit the second-level cache. */
const MAX_PANEL_BLOCKS = 8;
// These sizes must match assembly/block-sums.ts and assembly/panels.ts.
const BLOCK_SUMS_BYTES = BLOCK_LANES * (256 * 8 + 64);
const DESCRIPTOR_BYTES_PER_BLOCK = 108;
const DESCRIPTOR_BYTES_PER_FEATURE = 24;

export interface WorkspaceShape {
  /** `panels` is row-major, for trees that search the same features at every node. `columns` is for forests. */
  layout: 'panels' | 'columns';
  rowCount: number;
  binCounts: number[];
  threadCount: number;
  /** With more than one, each thread grows the trees of a fit of its own. Otherwise all work on the same tree. */
  fitsAtOnce: number;
  /** Whether to keep a column-major copy of the panels, from which rows are partitioned three times as fast. */
  copiesLanes: boolean;
}

/**
 * A row-major byte matrix of shape [rows, `rowBytes`], with up to `MAX_PANEL_BLOCKS` blocks (see bundles.ts) in each
 * row. A node's rows are scattered, and this way each costs few cache misses.
 */
export interface Panel {
  rows: Address;
  blocks: Block[];
  /** Where its histograms start within a slot. A slot holds the histograms of all features for one node. */
  slotOffset: number;
}

/** A row's bin is ⌊code / step⌋ mod `binCount`, where the code is the byte at `codes + row * codeStride`. */
export interface BinnedColumn {
  codes: Address;
  step: number;
  binCount: number;
}

/** One thread's own parts of the memory. */
export interface ThreadArea {
  /** Where the kernels leave the best split, and the sums over the in-bag rows. */
  split: Address;
  totals: Address;
  scratch: Address;
  featureOrder: Address;
  descriptors: Address;
  /** The histograms of one panel's lanes, before they are unbundled into those of features. */
  sums: Address;
  /** The list of rows that nodes partition. Threads that work on the same tree have the same list. */
  entries: Address;
  /** One histogram slot for each depth. */
  slots: Address[];
}

/** Where everything lies in the memory. */
export interface MemoryLayout {
  bytes: number;
  rowCount: number;
  columns: BinnedColumn[];
  codeStride: number;
  /** The width of a row, which is the same in every panel. */
  rowBytes: number;
  /** For each lane, its column-major copy and its first byte in its panel. */
  laneCopies: { column: Address; lane: Address }[];
  panels: Panel[];
  columnTable: Address;
  labels: Address;
  weights: Address;
  /** The rows' raw scores: one array for each fit that runs at once. */
  scores: Address[];
  /** Partitioning needs a buffer, which lies this many bytes after the entries that it works on. */
  spareOffset: number;
  sumsBytes: number;
  /** Histogram slots for roots, and for the large nodes that threads search together. */
  sharedSlots: Address[];
  threads: ThreadArea[];
}

/** The binned training rows and all that growing a tree writes to, in one memory that every thread sees. */
export interface Workspace extends MemoryLayout {
  module: object;
  memory: WasmMemory;
  /** For each feature, ascending. Bin 0 is missing; bin b holds values up to `edges[b - 1]`, the last all others. */
  edges: Float32Array[];
}

export const histogramBytesOf = (binCount: number): number => Math.ceil(binCount / 4) * 32;

type Reserve = (size: number) => Address;

function layOut(shape: WorkspaceShape): MemoryLayout {
  const { layout, rowCount, binCounts, threadCount, fitsAtOnce } = shape;
  // The first page holds the kernels' constants. Areas start on cache lines, with one to spare for overreads.
  let bytes = PAGE_BYTES;
  const reserve: Reserve = (size) => {
    const address = bytes;
    bytes += Math.ceil(size / 64) * 64 + 64;
    return address;
  };
  const reserveEach = (length: number, size: number) => Array.from({ length }, () => reserve(size));

  const { slotBytes, ...bins } = (layout === 'panels' ? inPanels : inColumns)(shape, reserve);
  const blockCount = bins.panels.flatMap(({ blocks }) => blocks).length;
  const sumsBytes = (bins.rowBytes / BLOCK_LANES) * BLOCK_SUMS_BYTES;
  const spareOffset = (rowCount + 1) * ENTRY_BYTES;
  const sharesOneTree = layout === 'panels' && fitsAtOnce === 1;
  const entryLists = reserveEach(sharesOneTree ? 1 : threadCount, 2 * spareOffset);
  const areas = {
    columnTable: reserve(binCounts.length * 8),
    labels: reserve(rowCount),
    weights: reserve(rowCount * 4),
    scores: reserveEach(fitsAtOnce, rowCount * 4),
    sharedSlots: reserveEach(SHARED_SLOTS_PER_THREAD * threadCount, slotBytes),
    threads: Array.from({ length: threadCount }, (_, thread) => ({
      split: reserve(32),
      totals: reserve(8),
      scratch: reserve(SCRATCH_BYTES),
      featureOrder: reserve(binCounts.length * 4),
      descriptors: reserve(
        blockCount * DESCRIPTOR_BYTES_PER_BLOCK + binCounts.length * DESCRIPTOR_BYTES_PER_FEATURE,
      ),
      sums: reserve(sumsBytes),
      entries: entryLists[sharesOneTree ? 0 : thread]!,
      slots: reserveEach(MAX_LEVELS, slotBytes),
    })),
  };
  return { ...bins, ...areas, bytes, rowCount, spareOffset, sumsBytes };
}

/** The fastest layout that fits into `maxBytes`, if any does. */
export function layOutWithin(
  wanted: Omit<WorkspaceShape, 'copiesLanes'>,
  maxBytes = MAX_WORKSPACE_BYTES,
): MemoryLayout | undefined {
  const ways = [
    { copiesLanes: true },
    { copiesLanes: true, fitsAtOnce: 1 },
    { copiesLanes: false, fitsAtOnce: 1 },
  ];
  for (const way of ways) {
    const layout = layOut({ ...wanted, ...way });
    if (layout.bytes <= maxBytes) return layout;
  }
  return undefined;
}

type Bins = Pick<MemoryLayout, 'columns' | 'codeStride' | 'rowBytes' | 'laneCopies' | 'panels'> & {
  slotBytes: number;
};

function inColumns({ rowCount, binCounts }: WorkspaceShape, reserve: Reserve): Bins {
  const columns = binCounts.map((binCount) => ({ codes: reserve(rowCount), step: 1, binCount }));
  return { columns, codeStride: 1, rowBytes: 0, laneCopies: [], panels: [], slotBytes: 0 };
}

/** Threads that search a node together take a panel each. */
function inPanels(
  { rowCount, binCounts, threadCount, fitsAtOnce, copiesLanes }: WorkspaceShape,
  reserve: Reserve,
): Bins {
  const all = bundle(binCounts);
  const threadsPerTree = fitsAtOnce === 1 ? threadCount : 1;
  const panelCount = threadsPerTree * Math.ceil(all.length / (threadsPerTree * MAX_PANEL_BLOCKS));
  const panelBlocks = Math.ceil(all.length / panelCount);
  const rowBytes = panelBlocks * BLOCK_LANES;
  const codeStride = copiesLanes ? 1 : rowBytes;
  const bins: Bins = { columns: [], codeStride, rowBytes, laneCopies: [], panels: [], slotBytes: 0 };
  const columnFor = (lane: Address) => {
    if (!copiesLanes) return lane;
    bins.laneCopies.push({ column: reserve(rowCount), lane });
    return bins.laneCopies.at(-1)!.column;
  };
  while (all.length > 0) {
    const [blocks, rows] = [all.splice(0, panelBlocks), reserve(rowCount * rowBytes)];
    bins.panels.push({ rows, blocks, slotOffset: bins.slotBytes });
    for (const [index, { digits, codeCounts }] of blocks.entries()) {
      const columns = codeCounts.map((_, lane) => columnFor(rows + index * BLOCK_LANES + lane));
      for (const { feature, lane, step } of digits) {
        bins.columns.push({ codes: columns[lane]!, step, binCount: binCounts[feature]! });
        bins.slotBytes += histogramBytesOf(binCounts[feature]!);
      }
    }
    bins.slotBytes = Math.ceil(bins.slotBytes / 64) * 64;
  }
  return bins;
}
