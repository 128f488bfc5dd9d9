// A node's rows are a run of 16-byte entries. The first 8 bytes are the row's statistics, as integers: its weight (or
// hessian) in the low half and its gradient in the high half. Weights are not negative and no sum overflows 31 bits, so
// one 64-bit addition adds both, and the order of additions cannot change a sum. Then come the row's number and, for
// first-order boosting, its hessian as a float.
export const ENTRY_BYTES: u32 = 16;
export const ENTRY_ROW: usize = 8;
export const ENTRY_HESSIAN: usize = 12;

// A histogram holds such statistics for each bin, padded with zeros to a multiple of four bins.
// Bin 0 is for missing values.
export const BIN_BYTES: u32 = 8;

export function packStatistics(gradient: i32, weight: i32): i64 {
  return ((<i64>gradient) << 32) | (<i64>(<u32>weight));
}

/** `memory.fill` leaves WebAssembly when memory is shared, which costs more than a short loop. */
export function clear(start: usize, bytes: usize): void {
  const zero = i32x4.splat(0);
  for (let at = start, end = start + bytes; at < end; at += 32) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
  }
}

/** Random bits for step `index` of the sequence that `seed` names. */
export function randomBits(seed: u32, index: u32): u32 {
  let bits = seed + index * 0x9e3779b9;
  bits = (bits ^ (bits >> 16)) * 0x21f0aaad;
  bits = (bits ^ (bits >> 15)) * 0x735a2d97;
  return bits ^ (bits >> 15);
}

/** Maps random bits to [0, limit). */
export function below(bits: u32, limit: u32): u32 {
  return <u32>((<u64>bits * <u64>limit) >> 32);
}
