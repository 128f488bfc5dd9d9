/** Stands in for an empty bin, whose logarithm would be infinite. */
const MIN_SHARE = 1e-4;

/** Both take the shares of the same bins, each list summing to 1. */
export function populationStabilityIndex(reference: readonly number[], current: readonly number[]): number {
  return reference.reduce((sum, share, bin) => {
    const before = share || MIN_SHARE;
    const after = current[bin]! || MIN_SHARE;
    return sum + (after - before) * Math.log(after / before);
  }, 0);
}

/** With natural logarithms, so at most √ln 2 ≈ 0.83. */
export function jensenShannonDistance(reference: readonly number[], current: readonly number[]): number {
  const term = (share: number, middle: number) => (share > 0 ? share * Math.log(share / middle) : 0);
  const divergence = reference.reduce((sum, share, bin) => {
    const middle = (share + current[bin]!) / 2;
    return sum + (term(share, middle) + term(current[bin]!, middle)) / 2;
  }, 0);
  return Math.sqrt(Math.max(0, divergence));
}

/** Ascending values, and the share of the distribution at each. */
export interface PointMasses {
  values: number[];
  shares: number[];
}

/** The area between the two cumulative distributions. `sample` is ascending. */
export function wassersteinDistance({ values, shares }: PointMasses, sample: Float64Array): number {
  let area = 0;
  let gap = 0;
  let position = Math.min(values[0]!, sample[0]!);
  for (let i = 0, j = 0; i < values.length || j < sample.length;) {
    const isReference = (values[i] ?? Infinity) <= (sample[j] ?? Infinity);
    const next = isReference ? values[i]! : sample[j++]!;
    area += Math.abs(gap) * (next - position);
    gap += isReference ? shares[i++]! : -1 / sample.length;
    position = next;
  }
  return area;
}
