import { below, ENTRY_BYTES, ENTRY_HESSIAN, ENTRY_ROW, packStatistics, randomBits } from './layout';

/** Stochastic rounding, which keeps sums unbiased however coarse the scale. Integers stay as they are. */
function quantise(value: f32, bits: u32): i32 {
  return <i32>Math.floor(<f64>value + <f64>(<i32>(bits & 0xffff)) * (1.0 / 65536));
}

/**
 * Writes an entry for each row that a tree draws, a Poisson(`rate`) number of times, or once if `rate` is 0.
 * Its gradient is its weight if it is positive. Returns the count, and leaves the sum at `totals`.
 */
export function drawBootstrap(
  entries: usize,
  labels: usize,
  weights: usize,
  rowCount: u32,
  rate: f64,
  seed: u32,
  totals: usize,
): u32 {
  const chanceOfNone = Math.exp(-rate) * 4294967296.0;
  let at = entries;
  let sum: i64 = 0;
  for (let row: u32 = 0; row < rowCount; row++) {
    const bits = randomBits(seed, row);
    let draws = <i32>(rate === 0);
    let chance = chanceOfNone;
    for (let rest = <f64>bits - chance; rest >= 0 && draws < 8; rest -= chance) chance *= rate / ++draws;
    const weight = max(1, quantise(load<f32>(weights + (row << 2)) * <f32>draws, bits));
    const statistics = packStatistics(weight * <i32>load<u8>(labels + row), weight);
    store<i64>(at, statistics);
    store<u32>(at, row, ENTRY_ROW);
    at += select<usize>(ENTRY_BYTES, 0, draws > 0);
    sum += select<i64>(statistics, 0, draws > 0);
  }
  store<i64>(totals, sum);
  return <u32>((at - entries) / ENTRY_BYTES);
}

/** To float32 precision: 2ⁿ from the exponent bits, times a Taylor series for the rest. */
function sigmoid(scores: v128): v128 {
  const one = f32x4.splat(1);
  const x = f32x4.pmin(f32x4.pmax(f32x4.neg(scores), f32x4.splat(-30)), f32x4.splat(30));
  const n = f32x4.nearest(f32x4.mul(x, f32x4.splat(<f32>Math.LOG2E)));
  const rest = f32x4.sub(x, f32x4.mul(n, f32x4.splat(<f32>Math.LN2)));
  let series = f32x4.add(f32x4.splat(1.0 / 120), f32x4.mul(rest, f32x4.splat(1.0 / 720)));
  series = f32x4.add(f32x4.splat(1.0 / 24), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(1.0 / 6), f32x4.mul(rest, series));
  series = f32x4.add(f32x4.splat(0.5), f32x4.mul(rest, series));
  series = f32x4.add(one, f32x4.mul(rest, series));
  series = f32x4.add(one, f32x4.mul(rest, series));
  const power = i32x4.shl(i32x4.add(i32x4.trunc_sat_f32x4_s(n), i32x4.splat(127)), 23);
  return f32x4.div(one, f32x4.add(one, f32x4.mul(series, power)));
}

/**
 * Writes an entry with the log loss gradient for each of `count` rows from `firstRow`. Exactly `wanted` of them, chosen
 * at random, go to `inBag`, and the others to `outOfBag`. Leaves the in-bag sums at `totals`. The gradient is negated
 * (label − probability). `scratch` has room for `count` + 3 floats.
 */
export function writeGradients(
  inBag: usize,
  outOfBag: usize,
  labels: usize,
  weights: usize,
  scores: usize,
  firstRow: u32,
  count: u32,
  wanted: u32,
  isSecondOrder: bool,
  seed: u32,
  scratch: usize,
  totals: usize,
): void {
  for (let i: u32 = 0; i < count; i += 4) {
    v128.store(scratch + (i << 2), sigmoid(v128.load(scores + ((firstRow + i) << 2))));
  }
  let sum: i64 = 0;
  for (let i: u32 = 0; i < count; i++) {
    const row = firstRow + i;
    const probability = load<f32>(scratch + (i << 2));
    const weight = load<f32>(weights + (row << 2));
    const hessian = weight * probability * (1 - probability);
    const bits = randomBits(seed, row);
    const statistics = packStatistics(
      quantise(weight * (<f32>load<u8>(labels + row) - probability), bits),
      quantise(isSecondOrder ? hessian : weight, bits >> 16),
    );
    const isInBag = below(randomBits(~seed, row), count - i) < wanted;
    const at = select(inBag, outOfBag, isInBag);
    store<i64>(at, statistics);
    store<u32>(at, row, ENTRY_ROW);
    store<f32>(at, hessian, ENTRY_HESSIAN);
    inBag += (<usize>isInBag) << 4;
    outOfBag += (<usize>!isInBag) << 4;
    wanted -= <u32>isInBag;
    sum += select<i64>(statistics, 0, isInBag);
  }
  store<i64>(totals, sum);
}
