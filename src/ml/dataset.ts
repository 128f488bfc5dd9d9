export interface ColumnSpec {
  name: string;
  /**
   * `category` and `rate` columns hold integer codes from the caller's vocabulary, or -1 for a value it never saw. A
   * `rate` column has many categories and is target-encoded: each is replaced by its smoothed rate of positives.
   */
  kind: 'numeric' | 'category' | 'rate';
}

/** Column-major, on shared memory so that threads read it without a copy. NaN is a missing value. */
export interface Dataset {
  columns: readonly ColumnSpec[];
  rowCount: number;
  /** One array of `rowCount` values for each column. */
  values: readonly Float32Array[];
  /** 1 is always the positive class, however rare or common it is. */
  labels: Uint8Array;
  /** Sample weights, above 0. Only their proportions matter. */
  weights?: Float32Array;
  /** The day, or other unit of time, of each row. */
  periods?: Int32Array;
}

/** Row numbers in a dataset. */
export type Rows = Int32Array;

/** Rows or settings that no model can be fitted to. The message names the cause. */
export class UnfitDataError extends Error {}

interface ArrayType<T> {
  new (buffer: SharedArrayBuffer): T;
  BYTES_PER_ELEMENT: number;
}

export const sharedFloats = (length: number): Float32Array => shared<Float32Array>(Float32Array, length);
export const sharedIntegers = (length: number): Int32Array => shared<Int32Array>(Int32Array, length);
export const sharedBytes = (length: number): Uint8Array => shared<Uint8Array>(Uint8Array, length);
export const sharedDoubles = (length: number): Float64Array => shared<Float64Array>(Float64Array, length);

function shared<T>(Type: ArrayType<T>, length: number): T {
  return new Type(new SharedArrayBuffer(length * Type.BYTES_PER_ELEMENT));
}

/** A dataset of zeros, for the caller to fill. */
export function createDataset(columns: readonly ColumnSpec[], rowCount: number): Dataset {
  return {
    columns,
    rowCount,
    values: columns.map(() => sharedFloats(rowCount)),
    labels: sharedBytes(rowCount),
  };
}

export function allRows(rowCount: number): Rows {
  return new Int32Array(rowCount).map((_, row) => row);
}

/** Copies the rows into a row-major array of shape [rows, columns], as a preprocessor takes them. */
export function rawRows(dataset: Dataset, rows: Rows): Float32Array {
  const width = dataset.columns.length;
  const raw = new Float32Array(rows.length * width);
  dataset.values.forEach((values, column) => {
    for (let i = 0; i < rows.length; i++) raw[i * width + column] = values[rows[i]!]!;
  });
  return raw;
}

export function labelsOf(dataset: Pick<Dataset, 'labels'>, rows: Rows): Uint8Array {
  const labels = sharedBytes(rows.length);
  for (let i = 0; i < rows.length; i++) labels[i] = dataset.labels[rows[i]!]!;
  return labels;
}

export function countPositives(labels: Uint8Array, rows: Rows): number {
  let positives = 0;
  for (let i = 0; i < rows.length; i++) positives += labels[rows[i]!]!;
  return positives;
}
