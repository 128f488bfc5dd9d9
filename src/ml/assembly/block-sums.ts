import { ENTRY_BYTES, ENTRY_ROW } from './layout';

// A block is 16 lanes of a row, one byte each (see trees/bundles.ts). Each lane has a histogram, here called its sums,
// with one bin for each code. The sums of a block fit the first-level cache.
/** Not a power of two, so that the lanes do not compete for the same cache sets. */
export const LANE_SUMS_BYTES: u32 = 256 * 8 + 64;
export const BLOCK_SUMS_BYTES: u32 = 16 * LANE_SUMS_BYTES;

/**
 * WebAssembly cannot prefetch, but reading scattered rows in a short loop of their own lets many cache misses overlap.
 * A row has up to 128 bytes. What is read goes to `sink`, or the compiler would drop the loop.
 */
export function prefetchRows(at: usize, end: usize, rows: usize, rowBytes: u32, sink: usize): void {
  let seen: u32 = 0;
  for (; at < end; at += ENTRY_BYTES) {
    const row = rows + load<u32>(at, ENTRY_ROW) * rowBytes;
    seen |= load<u32>(row) | load<u32>(row + (rowBytes >> 1)) | load<u32>(row + rowBytes - 4);
  }
  store<u32>(sink, seen);
}

/** Copies the block of each entry's row to `picked`, with its lanes in the order of the 16 bytes at `list`. */
export function pickLanes(
  at: usize,
  end: usize,
  rows: usize,
  rowBytes: u32,
  list: usize,
  picked: usize,
): void {
  const lanes = v128.load(list);
  for (; at < end; at += ENTRY_BYTES, picked += 16) {
    v128.store(picked, i8x16.swizzle(v128.load(rows + load<u32>(at, ENTRY_ROW) * rowBytes), lanes));
  }
}

/** Adds the entries to the sums of the first `laneCount` picked lanes, in loops of fixed widths. */
export function sumLanes(at: usize, end: usize, picked: usize, laneCount: u32, sums: usize): void {
  if (laneCount & 16) inline.always(sumSome(at, end, picked, sums, 0, 16));
  if (laneCount & 8) inline.always(sumSome(at, end, picked, sums, 0, 8));
  if (laneCount & 4) inline.always(sumSome(at, end, picked, sums, laneCount & 8, 4));
  if (laneCount & 2) inline.always(sumSome(at, end, picked, sums, laneCount & 12, 2));
  if (laneCount & 1) inline.always(sumSome(at, end, picked, sums, laneCount & 14, 1));
}

/** Once inlined, `width` is a constant, and no branch is left. */
function sumSome(
  start: usize,
  end: usize,
  picked: usize,
  blockSums: usize,
  firstLane: u32,
  width: u32,
): void {
  const sums = blockSums + firstLane * LANE_SUMS_BYTES;
  for (let at = start, codes = picked + firstLane; at < end; at += ENTRY_BYTES, codes += 16) {
    const statistics = load<i64>(at);
    inline.always(add(sums, 0, load<u8>(codes, 0), statistics));
    if (width === 1) continue;
    inline.always(add(sums, 1, load<u8>(codes, 1), statistics));
    if (width === 2) continue;
    inline.always(add(sums, 2, load<u8>(codes, 2), statistics));
    inline.always(add(sums, 3, load<u8>(codes, 3), statistics));
    if (width === 4) continue;
    inline.always(add(sums, 4, load<u8>(codes, 4), statistics));
    inline.always(add(sums, 5, load<u8>(codes, 5), statistics));
    inline.always(add(sums, 6, load<u8>(codes, 6), statistics));
    inline.always(add(sums, 7, load<u8>(codes, 7), statistics));
    if (width === 8) continue;
    inline.always(add(sums, 8, load<u8>(codes, 8), statistics));
    inline.always(add(sums, 9, load<u8>(codes, 9), statistics));
    inline.always(add(sums, 10, load<u8>(codes, 10), statistics));
    inline.always(add(sums, 11, load<u8>(codes, 11), statistics));
    inline.always(add(sums, 12, load<u8>(codes, 12), statistics));
    inline.always(add(sums, 13, load<u8>(codes, 13), statistics));
    inline.always(add(sums, 14, load<u8>(codes, 14), statistics));
    inline.always(add(sums, 15, load<u8>(codes, 15), statistics));
  }
}

function add(sums: usize, lane: u32, code: u32, statistics: i64): void {
  const sum = sums + (code << 3) + lane * LANE_SUMS_BYTES;
  store<i64>(sum, load<i64>(sum) + statistics);
}
