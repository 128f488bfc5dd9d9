import { scaled, type Scaling } from './encoders.js';

const MEDIAN_SAMPLE = 100_000;

export interface ScalingRules {
  method: 'none' | 'standard' | 'minmax';
  fillsMissing: boolean;
}

export const UNSCALED: Scaling = { center: 0, scale: 1, fill: null };

/** Learns a scaling from the values, and applies it to them in place. */
export function fitScaling(values: Float32Array, { method, fillsMissing }: ScalingRules): Scaling {
  if (method === 'none' && !fillsMissing) return UNSCALED;
  const fill = fillsMissing ? medianOf(values) : null;
  // Welford's running mean and sum of squares.
  let [count, mean, squares, lowest, highest] = [0, 0, 0, Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    const value = Number.isFinite(values[i]) ? values[i]! : fill;
    if (value === null) continue;
    const distance = value - mean;
    mean += distance / ++count;
    squares += distance * (value - mean);
    if (value < lowest) lowest = value;
    if (value > highest) highest = value;
  }
  const scaling = { ...UNSCALED, fill };
  if (count > 0 && method === 'standard')
    Object.assign(scaling, { center: mean, scale: Math.sqrt(squares / count) || 1 });
  if (count > 0 && method === 'minmax')
    Object.assign(scaling, { center: lowest, scale: highest - lowest || 1 });
  for (let i = 0; i < values.length; i++) values[i] = scaled(scaling, values[i]!);
  return scaling;
}

/** Of the values that are present; beyond 100,000 of them, of an even sample. */
function medianOf(values: Float32Array): number {
  const present = new Float32Array(values.length);
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) present[count++] = values[i]!;
  if (count === 0) return 0;
  const size = Math.min(count, MEDIAN_SAMPLE);
  for (let i = 0; i < size; i++) present[i] = present[Math.floor((i * count) / size)]!;
  const sorted = present.subarray(0, size).sort();
  return (sorted[(size - 1) >> 1]! + sorted[size >> 1]!) / 2;
}
