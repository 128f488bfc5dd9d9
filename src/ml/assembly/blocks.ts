/* eslint-disable no-fallthrough -- the switch enters an unrolled loop at the right lane */
import { clear, ENTRY_BYTES, ENTRY_ROW } from './layout';
import { scanFeature } from './splits';

// A block holds the bins of up to 16 features, 16 bytes for each row, and their histograms fit the first-level
// cache. Its plan, written by trees/plans.ts, lists the lanes (features) that the present tree may use.
const PLAN_LANES: usize = 0;
/** Where each listed lane's histogram starts, and then where the last one ends: 17 × u16. */
const PLAN_OFFSETS: usize = 16;
const PLAN_LANE_COUNT: usize = 50;
const PLAN_FIRST_FEATURE: usize = 52;
const PLAN_BINS: usize = 56;
/** Where the block's histograms start within a slot, which holds all histograms of one node. */
const PLAN_START: usize = 60;

const CHUNK_ROWS: u32 = 128;

function offsetOf(plan: usize, lane: u32): usize {
  return <usize>load<u16>(plan + (lane << 1), PLAN_OFFSETS);
}

function histogramBytes(plan: usize): usize {
  return offsetOf(plan, load<u16>(plan, PLAN_LANE_COUNT));
}

function add(bin: usize, statistics: i64): void {
  store<i64>(bin, load<i64>(bin) + statistics);
}

/** Sums the entries into the block's histograms in `slot`. `scratch` has room for 32 bytes × `CHUNK_ROWS`. */
export function buildBlock(plan: usize, entries: usize, count: u32, slot: usize, scratch: usize): void {
  const laneCount = <u32>load<u16>(plan, PLAN_LANE_COUNT);
  const histograms = slot + load<u32>(plan, PLAN_START);
  const bins = <usize>load<u32>(plan, PLAN_BINS);
  const lanes = v128.load(plan, PLAN_LANES);
  const lowOffsets = v128.load(plan, PLAN_OFFSETS);
  const highOffsets = v128.load(plan, PLAN_OFFSETS + 16);
  clear(histograms, histogramBytes(plan));

  for (let chunk = entries, end = entries + count * ENTRY_BYTES; chunk < end;) {
    const chunkEnd = chunk + min<usize>(CHUNK_ROWS * ENTRY_BYTES, end - chunk);
    // WebAssembly cannot prefetch. Fetching scattered rows in a short loop of their own lets many cache misses
    // overlap, and turns each bin into its place in the histograms on the way.
    for (let at = chunk, places = scratch; at < chunkEnd; at += ENTRY_BYTES, places += 32) {
      const row = i8x16.swizzle(v128.load(bins + (load<u32>(at, ENTRY_ROW) << 4)), lanes);
      v128.store(places, i16x8.add(i16x8.shl(i16x8.extend_low_i8x16_u(row), 3), lowOffsets));
      v128.store(places, i16x8.add(i16x8.shl(i16x8.extend_high_i8x16_u(row), 3), highOffsets), 16);
    }
    for (let places = scratch; chunk < chunkEnd; chunk += ENTRY_BYTES, places += 32) {
      const statistics = load<i64>(chunk);
      switch (laneCount) {
        case 16:
          inline.always(add(histograms + load<u16>(places, 30), statistics));
        case 15:
          inline.always(add(histograms + load<u16>(places, 28), statistics));
        case 14:
          inline.always(add(histograms + load<u16>(places, 26), statistics));
        case 13:
          inline.always(add(histograms + load<u16>(places, 24), statistics));
        case 12:
          inline.always(add(histograms + load<u16>(places, 22), statistics));
        case 11:
          inline.always(add(histograms + load<u16>(places, 20), statistics));
        case 10:
          inline.always(add(histograms + load<u16>(places, 18), statistics));
        case 9:
          inline.always(add(histograms + load<u16>(places, 16), statistics));
        case 8:
          inline.always(add(histograms + load<u16>(places, 14), statistics));
        case 7:
          inline.always(add(histograms + load<u16>(places, 12), statistics));
        case 6:
          inline.always(add(histograms + load<u16>(places, 10), statistics));
        case 5:
          inline.always(add(histograms + load<u16>(places, 8), statistics));
        case 4:
          inline.always(add(histograms + load<u16>(places, 6), statistics));
        case 3:
          inline.always(add(histograms + load<u16>(places, 4), statistics));
        case 2:
          inline.always(add(histograms + load<u16>(places, 2), statistics));
        case 1:
          inline.always(add(histograms + load<u16>(places, 0), statistics));
      }
    }
  }
}

/** Turns a parent's histograms into those of its other child. */
export function subtractBlock(plan: usize, parentSlot: usize, childSlot: usize): void {
  const start = <usize>load<u32>(plan, PLAN_START);
  for (let offset = start, end = start + histogramBytes(plan); offset < end; offset += 32) {
    const parent = parentSlot + offset;
    const child = childSlot + offset;
    v128.store(parent, i32x4.sub(v128.load(parent), v128.load(child)));
    v128.store(parent, i32x4.sub(v128.load(parent, 16), v128.load(child, 16)), 16);
  }
}

export function scanBlock(plan: usize, slot: usize): void {
  const histograms = slot + load<u32>(plan, PLAN_START);
  for (let lane: u32 = 0, laneCount = <u32>load<u16>(plan, PLAN_LANE_COUNT); lane < laneCount; lane++) {
    const offset = offsetOf(plan, lane);
    const feature = load<i32>(plan, PLAN_FIRST_FEATURE) + <i32>load<u8>(plan + lane, PLAN_LANES);
    scanFeature(histograms + offset, offsetOf(plan, lane + 1) - offset, feature);
  }
}
