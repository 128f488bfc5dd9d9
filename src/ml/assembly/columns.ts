import { below, clear, ENTRY_BYTES, ENTRY_ROW, randomBits } from './layout';
import { hasSplit, scanFeature } from './splits';

// A forest samples other features at every node, so its bins are column-major and histograms are not subtracted. The
// table has, for each feature, the address of its column and the size of its histogram.
const TABLE_HISTOGRAM_BYTES: usize = 4;
/** Not a power of two, so that the four histograms do not compete for the same cache sets. */
const HISTOGRAM_STRIDE: u32 = 2048 + 320;

/**
 * Searches `wanted` features drawn by `seed`, and more if none of those can split the node.
 * `scratch` has room for four histograms, and `order` for `featureCount` + 3 numbers.
 */
export function searchRandomColumns(
  entries: usize,
  count: u32,
  table: usize,
  featureCount: u32,
  wanted: u32,
  seed: u32,
  order: usize,
  scratch: usize,
): void {
  let ascending = i32x4(0, 1, 2, 3);
  for (let i: u32 = 0; i < featureCount; i += 4) {
    v128.store(order + (i << 2), ascending);
    ascending = i32x4.add(ascending, i32x4.splat(4));
  }
  // A Fisher-Yates shuffle of `order` that goes only as far as features are needed.
  for (let drawn: u32 = 0; drawn < featureCount && (drawn < wanted || !hasSplit());) {
    const batch = drawn < wanted ? min<u32>(4, wanted - drawn) : 1;
    const features = order + (drawn << 2);
    for (const end = drawn + batch; drawn < end; drawn++) {
      const here = order + (drawn << 2);
      const other = here + (below(randomBits(seed, drawn), featureCount - drawn) << 2);
      const feature = load<u32>(other);
      store<u32>(other, load<u32>(here));
      store<u32>(here, feature);
    }
    searchColumns(entries, count, table, features, batch, scratch);
  }
}

/** Up to four features in one pass over the entries. */
function searchColumns(
  entries: usize,
  count: u32,
  table: usize,
  features: usize,
  batch: u32,
  scratch: usize,
): void {
  for (let i: u32 = 0; i < batch; i++) {
    clear(scratch + i * HISTOGRAM_STRIDE, load<u32>(tableRowOf(table, features, i), TABLE_HISTOGRAM_BYTES));
  }
  const first = load<u32>(tableRowOf(table, features, 0));
  const second = load<u32>(tableRowOf(table, features, min<u32>(1, batch - 1)));
  const third = load<u32>(tableRowOf(table, features, min<u32>(2, batch - 1)));
  const fourth = load<u32>(tableRowOf(table, features, batch - 1));
  // A short batch repeats its last feature into histograms that nobody reads.
  for (let at = entries, end = entries + count * ENTRY_BYTES; at < end; at += ENTRY_BYTES) {
    const statistics = load<i64>(at);
    const row = load<u32>(at, ENTRY_ROW);
    const a = scratch + ((<usize>load<u8>(first + row)) << 3);
    const b = scratch + ((<usize>load<u8>(second + row)) << 3);
    const c = scratch + ((<usize>load<u8>(third + row)) << 3);
    const d = scratch + ((<usize>load<u8>(fourth + row)) << 3);
    store<i64>(a, load<i64>(a) + statistics);
    store<i64>(b, load<i64>(b, HISTOGRAM_STRIDE) + statistics, HISTOGRAM_STRIDE);
    store<i64>(c, load<i64>(c, 2 * HISTOGRAM_STRIDE) + statistics, 2 * HISTOGRAM_STRIDE);
    store<i64>(d, load<i64>(d, 3 * HISTOGRAM_STRIDE) + statistics, 3 * HISTOGRAM_STRIDE);
  }
  for (let i: u32 = 0; i < batch; i++) {
    const bytes = load<u32>(tableRowOf(table, features, i), TABLE_HISTOGRAM_BYTES);
    scanFeature(scratch + i * HISTOGRAM_STRIDE, bytes, load<i32>(features + (i << 2)));
  }
}

function tableRowOf(table: usize, features: usize, index: u32): usize {
  return table + (load<u32>(features + (index << 2)) << 3);
}
