/** Principal components of the first `means.length` encoded values. The values after those pass through. */
export interface Projection {
  means: number[];
  /** Unit vectors, by falling variance. */
  components: number[][];
  /** The share of the variance along each. */
  explainedVariance: number[];
}

export const PROJECTION_CHUNK_ROWS = 4096;

export function project(
  { means, components }: Projection,
  encoded: Float32Array,
  width: number,
): Float32Array {
  const rowCount = encoded.length / width;
  const inputs = new Float32Array(rowCount * (components.length + width - means.length));
  for (let start = 0, at = 0; start < encoded.length; start += width) {
    for (const component of components) {
      let sum = 0;
      for (let i = 0; i < means.length; i++) sum += component[i]! * (encoded[start + i]! - means[i]!);
      inputs[at++] = sum;
    }
    for (let i = means.length; i < width; i++) inputs[at++] = encoded[start + i]!;
  }
  return inputs;
}

/** `project` for a chunk of column-major rows. It adds in the same order, so both give the same floats. */
export function projectChunk(
  {
    projection,
    columns,
    outputs,
  }: { projection: Projection; columns: Float32Array[]; outputs: Float32Array[] },
  _: null,
  chunk: number,
): void {
  const start = chunk * PROJECTION_CHUNK_ROWS;
  const sums = new Float64Array(Math.min(PROJECTION_CHUNK_ROWS, columns[0]!.length - start));
  projection.components.forEach((component, index) => {
    sums.fill(0);
    columns.forEach((values, column) => {
      const [loading, mean] = [component[column]!, projection.means[column]!];
      for (let i = 0; i < sums.length; i++) sums[i]! += loading * (values[start + i]! - mean);
    });
    outputs[index]!.set(sums, start);
  });
}

/** The covariances of one centred column with itself and those before it. */
export function covarianceRow(centred: Float32Array[], _: null, row: number): number[] {
  const own = centred[row]!;
  return centred.slice(0, row + 1).map((other) => {
    let sum = 0;
    for (let i = 0; i < own.length; i++) sum += own[i]! * other[i]!;
    return sum / own.length;
  });
}
