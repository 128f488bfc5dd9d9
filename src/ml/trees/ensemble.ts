import { fromBase64, toBase64 } from '../../common/base64.js';
import { sharedBytes, sharedFloats, sharedIntegers } from '../dataset.js';

/**
 * All trees' nodes in parallel arrays, in pre-order: the left child of `node` is `node + 1`, and its right child `node
 * + right[node]`. The raw score is `base` plus the sum of the leaves reached, or their mean if `isAveraged`.
 *
 * A row goes left if its value is at most the threshold, or is missing and `missingLeft` is set. A threshold of NaN
 * therefore separates missing values from all others. A leaf has `right` 0 and sends every row right, so a row that has
 * reached it stays there.
 */
export interface Ensemble extends NodeArrays {
  base: number;
  isAveraged: boolean;
  roots: number[];
}

interface NodeArrays {
  feature: Int32Array;
  threshold: Float32Array;
  missingLeft: Uint8Array;
  right: Int32Array;
  /** A leaf's output. In a classification tree inner nodes have one too, so that it can be cut off at any depth. */
  value: Float32Array;
  /** The weight of the training rows that reached the node. */
  cover: Float32Array;
}

export type StoredEnsemble = Omit<Ensemble, keyof NodeArrays> & Record<keyof NodeArrays, string>;

/** While it grows, a tree is a flat array with one record of these fields for each node, in pre-order. */
const FIELD = { feature: 0, threshold: 1, missingLeft: 2, right: 3, value: 4, cover: 5, gain: 6 };
export const RECORD_LENGTH = 7;
export const RECORD_RIGHT = FIELD.right;

interface Leaf {
  value: number;
  cover: number;
}

export function pushLeaf(records: number[], { value, cover }: Leaf): void {
  records.push(0, NaN, 0, 0, value, cover, 0);
}

export function pushSplit(
  records: number[],
  split: Leaf & { feature: number; threshold: number; missingLeft: boolean; gain: number },
): void {
  records.push(
    split.feature,
    split.threshold,
    Number(split.missingLeft),
    0,
    split.value,
    split.cover,
    split.gain,
  );
}

export function assemble(trees: Float32Array[], base: number, isAveraged: boolean): Ensemble {
  const size = trees.reduce((sum, records) => sum + records.length / RECORD_LENGTH, 0);
  const ensemble: Ensemble = {
    base,
    isAveraged,
    roots: [],
    feature: sharedIntegers(size),
    threshold: sharedFloats(size),
    missingLeft: sharedBytes(size),
    right: sharedIntegers(size),
    value: sharedFloats(size),
    cover: sharedFloats(size),
  };
  let node = 0;
  for (const records of trees) {
    ensemble.roots.push(node);
    for (let at = 0; at < records.length; at += RECORD_LENGTH, node++) {
      ensemble.feature[node] = records[at + FIELD.feature]!;
      ensemble.threshold[node] = records[at + FIELD.threshold]!;
      ensemble.missingLeft[node] = records[at + FIELD.missingLeft]!;
      ensemble.right[node] = records[at + FIELD.right]!;
      ensemble.value[node] = records[at + FIELD.value]!;
      ensemble.cover[node] = records[at + FIELD.cover]!;
    }
  }
  return ensemble;
}

export function gainByFeature(trees: Float32Array[], featureCount: number): number[] {
  const gains = new Float64Array(featureCount);
  for (const records of trees) {
    for (let at = 0; at < records.length; at += RECORD_LENGTH)
      gains[records[at + FIELD.feature]!]! += records[at + FIELD.gain]!;
  }
  return [...gains];
}

export const treeWeight = ({ isAveraged, roots }: Ensemble): number => (isAveraged ? 1 / roots.length : 1);

export function storeEnsemble(ensemble: Ensemble): StoredEnsemble {
  return {
    ...ensemble,
    feature: toBase64(ensemble.feature),
    threshold: toBase64(ensemble.threshold),
    missingLeft: toBase64(ensemble.missingLeft),
    right: toBase64(ensemble.right),
    value: toBase64(ensemble.value),
    cover: toBase64(ensemble.cover),
  };
}

export function loadEnsemble(stored: StoredEnsemble): Ensemble {
  return {
    ...stored,
    feature: new Int32Array(fromBase64(stored.feature)),
    threshold: new Float32Array(fromBase64(stored.threshold)),
    missingLeft: new Uint8Array(fromBase64(stored.missingLeft)),
    right: requireTrees(new Int32Array(fromBase64(stored.right)), stored.roots),
    value: new Float32Array(fromBase64(stored.value)),
    cover: new Float32Array(fromBase64(stored.cover)),
  };
}

/** A walk of damaged trees might never end. No node may lie past the end, or be reached in two ways. */
function requireTrees(right: Int32Array, roots: number[]): Int32Array {
  const isReached = new Uint8Array(right.length);
  const reach = (node: number) => {
    if (isReached[node] !== 0) throw new Error(`The trees are damaged at node ${node}`);
    isReached[node] = 1;
  };
  roots.forEach(reach);
  right.forEach((offset, node) => {
    if (offset === 0) return;
    reach(node + 1);
    reach(node + offset);
  });
  return right;
}
