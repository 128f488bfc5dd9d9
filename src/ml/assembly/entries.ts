import { ENTRY_BYTES, ENTRY_HESSIAN, ENTRY_ROW } from './layout';

/**
 * Moves the entries that go left to the front, keeping both sides in order, and returns their count.
 * A row's code is at `column + row * codeStride`, and its bin is ⌊code / step⌋ mod `binCount`.
 * `spare` has room for `count` entries.
 */
export function partition(
  entries: usize,
  count: u32,
  spare: usize,
  column: usize,
  codeStride: u32,
  step: u32,
  binCount: u32,
  lastLeftBin: u32,
  missingLeft: bool,
): u32 {
  // Subtracting 1 wraps the missing bin round to the far right.
  const first = <u32>!missingLeft;
  const last = lastLeftBin - first;
  // For bytes, multiplying by these and dropping 16 bits is an exact division.
  const perStep = (0xffff + step) / step;
  const perCycle = (0xffff + step * binCount) / (step * binCount);
  let left = entries;
  let right = spare;
  // Writing to both sides and advancing one avoids a branch that cannot be predicted.
  for (let at = entries, end = entries + count * ENTRY_BYTES; at < end; at += ENTRY_BYTES) {
    const entry = v128.load(at);
    const code = <u32>load<u8>(column + load<u32>(at, ENTRY_ROW) * codeStride);
    const bin = ((code * perStep) >> 16) - ((code * perCycle) >> 16) * binCount;
    const leftStep = (<u32>(bin - first <= last)) << 4;
    v128.store(left, entry);
    v128.store(right, entry);
    left += leftStep;
    right += ENTRY_BYTES - leftStep;
  }
  for (let from = spare, to = left; from < right; from += ENTRY_BYTES, to += ENTRY_BYTES) {
    v128.store(to, v128.load(from));
  }
  return <u32>((left - entries) / ENTRY_BYTES);
}

export function addToScores(entries: usize, count: u32, scores: usize, value: f32): void {
  for (let at = entries, end = entries + count * ENTRY_BYTES; at < end; at += ENTRY_BYTES) {
    const score = scores + (load<u32>(at, ENTRY_ROW) << 2);
    store<f32>(score, load<f32>(score) + value);
  }
}

export function sumHessians(entries: usize, count: u32): f64 {
  let sum: f64 = 0;
  for (let at = entries, end = entries + count * ENTRY_BYTES; at < end; at += ENTRY_BYTES) {
    sum += <f64>load<f32>(at, ENTRY_HESSIAN);
  }
  return sum;
}
