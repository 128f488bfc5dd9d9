import type { DenseColumn } from '../training-matrix.js';
import { CHUNK_ROWS, type Workspace } from './workspace.js';

/** A bin is stored in a byte, and one of its 256 values is kept for missing values. */
const MAX_VALUE_BINS = 255;

/** Up to this many distinct values are counted over all rows, so that a rare flag is never overlooked. */
const MAX_COUNTED_VALUES = 1024;
const TABLE_BITS = 12;
const SAMPLE_ROWS = 40_000;
const GRID_CELLS = 4096;
const COPIED_ROWS = 128;

/** Distinct values, ascending, and how often each occurs. */
interface ValueCounts {
  values: number[];
  counts: number[];
}

/** Quantile binning: the ascending edges that cut a column into at most `maxBins` ranges of about equal rows. */
export function findEdges(columns: DenseColumn[], maxBins: number, feature: number): Float32Array {
  const column = columns[feature]!;
  const { values, counts } = countAll(column) ?? countSample(column);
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

/** Counts in a hash table keyed by each float's bits. Undefined if there are over `MAX_COUNTED_VALUES` values. */
function countAll({ values, rows }: DenseColumn): ValueCounts | undefined {
  const bits = new Int32Array(values.buffer, values.byteOffset, values.length);
  const keys = new Int32Array(2 ** TABLE_BITS);
  const counts = new Int32Array(keys.length);
  const rowCount = (rows ?? values).length;
  for (let i = 0, distinct = 0; i < rowCount; i++) {
    const key = bits[rows ? rows[i]! : i]!;
    let slot = Math.imul(key, 0x9e3779b1) >>> (32 - TABLE_BITS);
    while (keys[slot] !== key && counts[slot] !== 0) slot = (slot + 1) & (keys.length - 1);
    if (counts[slot]!++ > 0) continue;
    keys[slot] = key;
    if (++distinct > MAX_COUNTED_VALUES) return undefined;
  }
  const floats = new Float32Array(keys.buffer);
  const slots = [...counts.keys()].filter((slot) => counts[slot]! > 0 && !Number.isNaN(floats[slot]));
  const counted: ValueCounts = { values: [], counts: [] };
  for (const slot of slots.sort((a, b) => floats[a]! - floats[b]!))
    append(counted, floats[slot]!, counts[slot]!);
  return counted;
}

function countSample({ values, rows }: DenseColumn): ValueCounts {
  const rowCount = (rows ?? values).length;
  const sample = new Float32Array(Math.min(rowCount, SAMPLE_ROWS));
  let present = 0;
  for (let i = 0; i < sample.length; i++) {
    // The step varies, so that the sample cannot line up with a cycle in the rows.
    const jitter = rowCount > SAMPLE_ROWS ? (i * 0.618033988749895) % 1 : 0;
    const index = Math.floor(((i + jitter) * rowCount) / sample.length);
    const value = values[rows ? rows[index]! : index]!;
    if (!Number.isNaN(value)) sample[present++] = value;
  }
  const counted: ValueCounts = { values: [], counts: [] };
  for (const value of sample.subarray(0, present).sort()) append(counted, value, 1);
  return counted;
}

function append({ values, counts }: ValueCounts, value: number, count: number): void {
  if (values[values.length - 1] === value) {
    counts[counts.length - 1]! += count;
  } else {
    values.push(value);
    counts.push(count);
  }
}

/**
 * Finds a value's bin without a binary search. An even grid over the edges gives the lowest bin that the value can be
 * in, which is nearly always the right one.
 */
class Binner {
  private readonly limits: Float32Array;
  private readonly lowest: number;
  private readonly cellsPerUnit: number;
  private readonly edgesBefore = new Uint8Array(GRID_CELLS + 1);

  constructor(edges: Float32Array) {
    this.limits = Float32Array.of(...edges, Infinity);
    this.lowest = edges[0] ?? 0;
    this.cellsPerUnit = (GRID_CELLS - 1) / ((edges.at(-1) ?? 0) - this.lowest || 1);
    edges.forEach((edge, index) => this.edgesBefore.fill(index + 1, this.cellOf(edge) + 1));
  }

  binOf(value: number): number {
    let bin = this.edgesBefore[this.cellOf(value)]!;
    while (value > this.limits[bin]!) bin++;
    // NaN, which does not equal itself, stays in bin 0. Other values have the bins from 1 on.
    return bin + Number(value === value);
  }

  private cellOf(value: number): number {
    const cell = (value - this.lowest) * this.cellsPerUnit;
    return cell > 0 ? (cell < GRID_CELLS ? cell | 0 : GRID_CELLS) : 0;
  }
}

const binners = new WeakMap<Workspace, Binner[]>();

/** Writes the codes of one chunk of rows. The first feature of a lane overwrites what the memory held. */
export function assignBins(workspace: Workspace, columns: DenseColumn[], chunk: number): void {
  const { memory, rowCount, codeStride, edges } = workspace;
  if (!binners.has(workspace))
    binners.set(
      workspace,
      edges.map((own) => new Binner(own)),
    );
  const start = chunk * CHUNK_ROWS;
  const count = Math.min(CHUNK_ROWS, rowCount - start);
  for (const [feature, binner] of binners.get(workspace)!.entries()) {
    const { codes: address, step } = workspace.columns[feature]!;
    const { values, rows } = columns[feature]!;
    const codes = new Uint8Array(memory.buffer, address + start * codeStride, count * codeStride);
    for (let i = 0, at = 0; i < count; i++, at += codeStride) {
      const bin = binner.binOf(values[rows ? rows[start + i]! : start + i]!);
      codes[at] = step === 1 ? bin : codes[at]! + bin * step;
    }
  }
  copyLanes(workspace, start, start + count);
}

/** Copies the lanes from their columns into the panels, a few rows at a time so that those stay in the cache. */
function copyLanes({ memory, rowBytes, laneCopies }: Workspace, start: number, end: number): void {
  const bytes = new Uint8Array(memory.buffer);
  for (let first = start; first < end; first += COPIED_ROWS) {
    const last = Math.min(end, first + COPIED_ROWS);
    for (const { column, lane } of laneCopies) {
      for (let row = first; row < last; row++) bytes[lane + row * rowBytes] = bytes[column + row]!;
    }
  }
}
