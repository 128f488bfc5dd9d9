import type { DenseColumn } from '../training-matrix.js';
import { BLOCK_LANES, type Workspace } from './workspace.js';

/** A byte, less the code for missing. */
const MAX_VALUE_BINS = 255;

/** Up to this many distinct values are counted over all rows, so that a rare flag is never overlooked. */
const MAX_COUNTED_VALUES = 1024;
const TABLE_BITS = 12;
const SAMPLE_ROWS = 40_000;
const GRID_CELLS = 4096;

/** Distinct values, ascending, and how often each occurs. */
interface Tally {
  values: number[];
  counts: number[];
}

/** Cuts a column into at most `maxBins` ranges with about as many rows each. */
export function findEdges(columns: DenseColumn[], maxBins: number, feature: number): Float32Array {
  const column = columns[feature]!;
  const { values, counts } = tallyAll(column) ?? tallySample(column);
  const edges: number[] = [];
  let rowsLeft = counts.reduce((sum, count) => sum + count, 0);
  let binsLeft = Math.min(maxBins, MAX_VALUE_BINS);
  for (let i = 0, inBin = 0; i < values.length - 1 && binsLeft > 1; i++) {
    inBin += counts[i]!;
    const hasBinForEach = values.length - i <= binsLeft;
    if (!hasBinForEach && inBin + counts[i + 1]! / 2 < rowsLeft / binsLeft) continue;
    // Between neighbouring floats the middle may round up to the higher one.
    const middle = Math.fround((values[i]! + values[i + 1]!) / 2);
    edges.push(middle < values[i + 1]! ? middle : values[i]!);
    rowsLeft -= inBin;
    binsLeft--;
    inBin = 0;
  }
  return Float32Array.from(edges.filter(Number.isFinite));
}

/** An open-addressing table keyed by the bits of each float. Undefined when there are too many values. */
function tallyAll({ values, rows }: DenseColumn): Tally | undefined {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const keys = new Int32Array(2 ** TABLE_BITS);
  const counts = new Int32Array(keys.length);
  const rowCount = (rows ?? values).length;
  for (let i = 0, distinct = 0; i < rowCount; i++) {
    const key = bits[rows ? rows[i]! : i]!;
    let place = Math.imul(key, 0x9e3779b1) >>> (32 - TABLE_BITS);
    while (keys[place] !== key && counts[place] !== 0) place = (place + 1) & (keys.length - 1);
    if (counts[place]!++ > 0) continue;
    keys[place] = key;
    if (++distinct > MAX_COUNTED_VALUES) return undefined;
  }
  const floats = new Float32Array(keys.buffer);
  const places = [...counts.keys()].filter((place) => counts[place]! > 0 && !Number.isNaN(floats[place]));
  const tally: Tally = { values: [], counts: [] };
  for (const place of places.sort((a, b) => floats[a]! - floats[b]!))
    append(tally, floats[place]!, counts[place]!);
  return tally;
}

function tallySample({ values, rows }: DenseColumn): Tally {
  const rowCount = (rows ?? values).length;
  const sample = new Float32Array(Math.min(rowCount, SAMPLE_ROWS));
  let present = 0;
  for (let i = 0; i < sample.length; i++) {
    // A varying step, so that the sample cannot fall in with a cycle in the rows.
    const jitter = rowCount > SAMPLE_ROWS ? (i * 0.618033988749895) % 1 : 0;
    const index = Math.floor(((i + jitter) * rowCount) / sample.length);
    const value = values[rows ? rows[index]! : index]!;
    if (!Number.isNaN(value)) sample[present++] = value;
  }
  const tally: Tally = { values: [], counts: [] };
  for (const value of sample.subarray(0, present).sort()) append(tally, value, 1);
  return tally;
}

function append({ values, counts }: Tally, value: number, count: number): void {
  if (values[values.length - 1] === value) {
    counts[counts.length - 1]! += count;
  } else {
    values.push(value);
    counts.push(count);
  }
}

/** Writes the bins of the `group`th 16 features, so that no two threads write to one block. */
export function assignBins(workspace: Workspace, columns: DenseColumn[], group: number): void {
  const { memory, rowCount, rowShift, edges } = workspace;
  const end = Math.min(columns.length, (group + 1) * BLOCK_LANES);
  for (let feature = group * BLOCK_LANES; feature < end; feature++) {
    const bins = new Uint8Array(memory.buffer, workspace.columns[feature], rowCount * 2 ** rowShift);
    assignColumn(columns[feature]!, edges[feature]!, bins, rowShift);
  }
}

/** An even grid over the edges gives the first bin that a value can be in, which is nearly always its own. */
function assignColumn(
  { values, rows }: DenseColumn,
  edges: Float32Array,
  bins: Uint8Array,
  rowShift: number,
): void {
  const limits = Float32Array.of(...edges, Infinity);
  const lowest = edges[0] ?? 0;
  const cellsPerUnit = (GRID_CELLS - 1) / ((edges.at(-1) ?? 0) - lowest || 1);
  const cellOf = (value: number) => {
    const cell = (value - lowest) * cellsPerUnit;
    return cell > 0 ? (cell < GRID_CELLS ? cell | 0 : GRID_CELLS) : 0;
  };
  const edgesBefore = new Uint8Array(GRID_CELLS + 1);
  edges.forEach((edge, index) => edgesBefore.fill(index + 1, cellOf(edge) + 1));

  for (let i = 0, rowCount = (rows ?? values).length; i < rowCount; i++) {
    const value = values[rows ? rows[i]! : i]!;
    let bin = edgesBefore[cellOf(value)]!;
    while (value > limits[bin]!) bin++;
    bins[i << rowShift] = bin + Number(value === value);
  }
}
