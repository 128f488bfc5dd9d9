import { BLOCK_SUMS_BYTES, LANE_SUMS_BYTES, pickLanes, prefetchRows, sumLanes } from './block-sums';
import { BIN_BYTES, clear, ENTRY_BYTES } from './layout';
import { scanFeature } from './splits';

// A panel is a row-major matrix of blocks (see trees/workspace.ts). Its descriptor, written by trees/descriptors.ts,
// lists the lanes and the features that the current tree may use. These are byte offsets of 32-bit fields.
const PANEL_ROWS: usize = 0;
const PANEL_ROW_BYTES: usize = 4;
/** Where the panel's histograms start and end within a slot, which holds all histograms of one node. */
const PANEL_START: usize = 8;
const PANEL_END: usize = 12;
const PANEL_BLOCK_COUNT: usize = 16;
const PANEL_FEATURE_COUNT: usize = 20;
const HEADER_BYTES: usize = 24;

// Then come the blocks, each with its listed lanes as 16 bytes,
const BLOCK_LANE_COUNT: usize = 16;
/** For each listed lane, how many codes it has. */
const BLOCK_CODE_COUNTS: usize = 20;
const BLOCK_BYTES: u32 = 84;

// and then the features, ascending. trees/bundles.ts tells how features share a lane.
const FEATURE_NUMBER: usize = 0;
const FEATURE_HISTOGRAM: usize = 4;
/** The place of its lane among the listed ones, counting 16 for each earlier block. */
const FEATURE_LANE: usize = 8;
const FEATURE_CODE_COUNT: usize = 12;
const FEATURE_BIN_COUNT: usize = 16;
const FEATURE_STEP: usize = 20;
const FEATURE_BYTES: u32 = 24;

/** The rows of this many entries stay in the second-level cache while one block after another reads them. */
const CHUNK_BYTES: u32 = 512 * ENTRY_BYTES;

function blockOf(descriptor: usize, block: u32): usize {
  return descriptor + HEADER_BYTES + block * BLOCK_BYTES;
}

function featureOf(descriptor: usize, index: u32): usize {
  return blockOf(descriptor, load<u32>(descriptor, PANEL_BLOCK_COUNT)) + index * FEATURE_BYTES;
}

function histogramBytesOf(feature: usize): usize {
  return ((load<u32>(feature, FEATURE_BIN_COUNT) + 3) & ~3) * BIN_BYTES;
}

/** Builds the histograms of the panel's features over the entries, into `slot`. `sums` is zero before and after. */
export function buildPanel(
  descriptor: usize,
  entries: usize,
  count: u32,
  slot: usize,
  sums: usize,
  scratch: usize,
): void {
  for (let chunk = entries, end = entries + count * ENTRY_BYTES; chunk < end; chunk += CHUNK_BYTES) {
    sumChunk(descriptor, chunk, chunk + min<usize>(CHUNK_BYTES, end - chunk), sums, scratch);
  }
  for (let index: u32 = 0; index < load<u32>(descriptor, PANEL_FEATURE_COUNT); index++) {
    const feature = featureOf(descriptor, index);
    const laneSums = sums + load<u32>(feature, FEATURE_LANE) * LANE_SUMS_BYTES;
    unbundle(feature, laneSums, slot + load<u32>(feature, FEATURE_HISTOGRAM));
  }
  for (let index: u32 = 0; index < load<u32>(descriptor, PANEL_BLOCK_COUNT); index++) {
    const block = blockOf(descriptor, index);
    for (let lane: u32 = 0; lane < load<u32>(block, BLOCK_LANE_COUNT); lane++) {
      const codeCount = load<u32>(block + (lane << 2), BLOCK_CODE_COUNTS);
      clear(sums + index * BLOCK_SUMS_BYTES + lane * LANE_SUMS_BYTES, codeCount * BIN_BYTES);
    }
  }
}

/** `scratch` has room for a chunk. */
function sumChunk(descriptor: usize, chunk: usize, end: usize, sums: usize, scratch: usize): void {
  const rows = load<u32>(descriptor, PANEL_ROWS);
  const rowBytes = load<u32>(descriptor, PANEL_ROW_BYTES);
  prefetchRows(chunk, end, rows, rowBytes, scratch);
  for (let index: u32 = 0; index < load<u32>(descriptor, PANEL_BLOCK_COUNT); index++) {
    const block = blockOf(descriptor, index);
    const laneCount = load<u32>(block, BLOCK_LANE_COUNT);
    if (laneCount === 0) continue;
    pickLanes(chunk, end, rows + (index << 4), rowBytes, block, scratch);
    sumLanes(chunk, end, scratch, laneCount, sums + index * BLOCK_SUMS_BYTES);
  }
}

/** Adds up the sums of all codes in which a feature has the same bin. */
function unbundle(feature: usize, laneSums: usize, histogram: usize): void {
  const codeCount = load<u32>(feature, FEATURE_CODE_COUNT);
  const binCount = load<u32>(feature, FEATURE_BIN_COUNT);
  const bytes = histogramBytesOf(feature);
  if (codeCount === binCount) {
    for (let offset: usize = 0; offset < bytes; offset += 16)
      v128.store(histogram + offset, v128.load(laneSums + offset));
    return;
  }
  clear(histogram, bytes);
  const runBytes = load<u32>(feature, FEATURE_STEP) * BIN_BYTES;
  for (let at = laneSums, end = laneSums + codeCount * BIN_BYTES; at < end;) {
    for (let bin = histogram, last = histogram + binCount * BIN_BYTES; bin < last; bin += BIN_BYTES) {
      let sum = load<i64>(bin);
      for (const runEnd = at + runBytes; at < runEnd; at += BIN_BYTES) sum += load<i64>(at);
      store<i64>(bin, sum);
    }
  }
}

/** Turns a parent's histograms into those of its other child. */
export function subtractPanel(descriptor: usize, parentSlot: usize, childSlot: usize): void {
  for (
    let offset = load<u32>(descriptor, PANEL_START), end = load<u32>(descriptor, PANEL_END);
    offset < end;
    offset += 32
  ) {
    const parent = parentSlot + offset;
    const child = childSlot + offset;
    v128.store(parent, i32x4.sub(v128.load(parent), v128.load(child)));
    v128.store(parent, i32x4.sub(v128.load(parent, 16), v128.load(child, 16)), 16);
  }
}

export function scanPanel(descriptor: usize, slot: usize): void {
  for (let index: u32 = 0; index < load<u32>(descriptor, PANEL_FEATURE_COUNT); index++) {
    const feature = featureOf(descriptor, index);
    const histogram = slot + load<u32>(feature, FEATURE_HISTOGRAM);
    scanFeature(histogram, histogramBytesOf(feature), load<i32>(feature, FEATURE_NUMBER));
  }
}
