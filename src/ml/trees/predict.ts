import type { Ensemble } from './ensemble.js';

/** The first trees of an ensemble, cut off at a depth. */
export interface Prefix {
  treeCount: number;
  depth: number;
}

/** So many rows go down each tree together, and their inputs stay in the cache from tree to tree. */
const BATCH_ROWS = 256;

export function predictTrees(ensemble: Ensemble, inputs: Float32Array, width: number): Float64Array {
  return predictPrefixes(ensemble, inputs, width, [
    { treeCount: ensemble.roots.length, depth: Infinity },
  ])[0]!;
}

/** Staged prediction: the raw scores of each prefix, in one pass. `inputs` is row-major, of shape [rows, `width`]. */
export function predictPrefixes(
  ensemble: Ensemble,
  inputs: Float32Array,
  width: number,
  prefixes: Prefix[],
): Float64Array[] {
  const { base, isAveraged, roots, value } = ensemble;
  const rowCount = inputs.length / width;
  const scores = prefixes.map(() => new Float64Array(rowCount));
  const depths = [...new Set(prefixes.map(({ depth }) => depth))].sort((a, b) => a - b);

  for (let start = 0; start < rowCount; start += BATCH_ROWS) {
    const nodes = new Int32Array(Math.min(BATCH_ROWS, rowCount - start));
    const batch = inputs.subarray(start * width, (start + nodes.length) * width);
    const sumsByDepth = depths.map(() => new Float64Array(nodes.length));
    roots.forEach((root, tree) => {
      nodes.fill(root);
      let level = 0;
      sumsByDepth.forEach((sums, index) => {
        while (level < depths[index]! && descend(ensemble, batch, width, nodes)) level++;
        for (let i = 0; i < nodes.length; i++) sums[i]! += value[nodes[i]!]!;
      });
      prefixes.forEach(({ treeCount, depth }, index) => {
        if (treeCount !== tree + 1) return;
        const sums = sumsByDepth[depths.indexOf(depth)]!;
        for (let i = 0; i < nodes.length; i++)
          scores[index]![start + i] = base + sums[i]! / (isAveraged ? treeCount : 1);
      });
    });
  }
  return scores;
}

/** Moves every row down one level, without a branch to mispredict. Returns whether any can go further. */
function descend(ensemble: Ensemble, inputs: Float32Array, width: number, nodes: Int32Array): boolean {
  const { feature, threshold, missingLeft, right } = ensemble;
  let isInner = 0;
  for (let i = 0, row = 0; i < nodes.length; i++, row += width) {
    const node = nodes[i]!;
    const input = inputs[row + feature[node]!]!;
    // `goesLeft` is 1 or 0, so `goesLeft - 1` is a mask that lets `right[node]` through only for a row going right.
    const goesLeft = +(input <= threshold[node]!) | (+(input !== input) & missingLeft[node]!);
    const next = node + goesLeft + (right[node]! & (goesLeft - 1));
    nodes[i] = next;
    isInner |= right[next]!;
  }
  return isInner !== 0;
}
