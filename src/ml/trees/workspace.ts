import { type Block, BLOCK_LANES, bundle } from './bundles.js';
import { type Address, ENTRY_BYTES, MAX_PAGES, PAGE_BYTES, type WasmMemory } from './kernels.js';

/** Rows that are binned, or whose gradients are drawn, as one item of work. */
export const CHUNK_ROWS = 8192;
export const MAX_WORKSPACE_BYTES = (MAX_PAGES - 1) * PAGE_BYTES;

const MAX_LEVELS = 31;
const SHARED_SLOTS_PER_THREAD = 16;
const SCRATCH_BYTES = 4 * (CHUNK_ROWS + 4);
/** The sums of more would not fit the second-level cache. */
const MAX_PANEL_BLOCKS = 8;
// Room for what assembly/block-sums.ts and assembly/panels.ts describe.
const BLOCK_SUMS_BYTES = BLOCK_LANES * (256 * 8 + 64);
const PLAN_BYTES_PER_BLOCK = 108;
const PLAN_BYTES_PER_FEATURE = 24;

export interface Shape {
  /** `panels` suits trees that weigh the same features at every node, `columns` those that draw them anew. */
  layout: 'panels' | 'columns';
  rowCount: number;
  binCounts: number[];
  threadCount: number;
  /** With more than one, each thread grows trees of its own fit. Otherwise they grow one tree together. */
  fitsAtOnce: number;
  /** Whether each lane of the panels also lies as a column, from which rows are partitioned three times as fast. */
  copiesLanes: boolean;
}

/** Blocks that lie side by side in each row, so that a scattered row costs few cache misses. */
export interface Panel {
  rows: Address;
  blocks: Block[];
  /** Where its histograms start within a slot. */
  slotOffset: number;
}

/** A row's bin is ⌊code / step⌋ mod `binCount`, where the code is the byte at `codes + row * codeStride`. */
export interface Column {
  codes: Address;
  step: number;
  binCount: number;
}

export interface ThreadArea {
  split: Address;
  totals: Address;
  scratch: Address;
  featureOrder: Address;
  plans: Address;
  sums: Address;
  /** The same for threads that grow one tree together. */
  entries: Address;
  /** One histogram slot for each depth. */
  slots: Address[];
}

export interface Addresses {
  bytes: number;
  rowCount: number;
  columns: Column[];
  codeStride: number;
  /** Of each panel. */
  rowBytes: number;
  laneCopies: { column: Address; lane: Address }[];
  panels: Panel[];
  columnTable: Address;
  labels: Address;
  weights: Address;
  /** One list for each fit that runs at once. */
  scores: Address[];
  /** Each list of entries has a spare list this far beyond it. */
  spareOffset: number;
  sumsBytes: number;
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

export const histogramBytesOf = (binCount: number): number => Math.ceil(binCount / 4) * 32;

type Reserve = (size: number) => Address;

function layOut(shape: Shape): Addresses {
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
  const isTogether = layout === 'panels' && fitsAtOnce === 1;
  const entryLists = reserveEach(isTogether ? 1 : threadCount, 2 * spareOffset);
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
      plans: reserve(blockCount * PLAN_BYTES_PER_BLOCK + binCounts.length * PLAN_BYTES_PER_FEATURE),
      sums: reserve(sumsBytes),
      entries: entryLists[isTogether ? 0 : thread]!,
      slots: reserveEach(MAX_LEVELS, slotBytes),
    })),
  };
  return { ...bins, ...areas, bytes, rowCount, spareOffset, sumsBytes };
}

/** The quickest way that fits into `maxBytes`, if any does. */
export function layOutWithin(
  wanted: Omit<Shape, 'copiesLanes'>,
  maxBytes = MAX_WORKSPACE_BYTES,
): Addresses | undefined {
  const ways = [
    { copiesLanes: true },
    { copiesLanes: true, fitsAtOnce: 1 },
    { copiesLanes: false, fitsAtOnce: 1 },
  ];
  return ways.map((way) => layOut({ ...wanted, ...way })).find(({ bytes }) => bytes <= maxBytes);
}

type Bins = Pick<Addresses, 'columns' | 'codeStride' | 'rowBytes' | 'laneCopies' | 'panels'> & {
  slotBytes: number;
};

function inColumns({ rowCount, binCounts }: Shape, reserve: Reserve): Bins {
  const columns = binCounts.map((binCount) => ({ codes: reserve(rowCount), step: 1, binCount }));
  return { columns, codeStride: 1, rowBytes: 0, laneCopies: [], panels: [], slotBytes: 0 };
}

/** Threads that search a node together take a panel each. */
function inPanels(
  { rowCount, binCounts, threadCount, fitsAtOnce, copiesLanes }: Shape,
  reserve: Reserve,
): Bins {
  const all = bundle(binCounts);
  const sharers = fitsAtOnce === 1 ? threadCount : 1;
  const panelCount = sharers * Math.ceil(all.length / (sharers * MAX_PANEL_BLOCKS));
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
