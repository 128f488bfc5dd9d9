import { fromBase64, toBase64 } from '../../common/base64.js';
import { sharedBytes, sharedFloats, sharedIntegers } from '../dataset.js';

/**
 * Trees whose nodes lie in pre-order: a node's left child comes next, and its right child `right` places on.
 * A row goes left when its value is at most the threshold, or is missing and `missingLeft` is set; so a threshold of NaN
 * parts the missing from all others. A leaf has `right` 0 and sends every row right, so a row that has arrived
 * stays where it is. The raw score is `base` plus the sum of the leaves reached, or their mean if `isAveraged`.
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
  /** In a classification tree inner nodes have one too, for when the tree is cut off there. */
  value: Float32Array;
  /** The weight of the training rows that reached the node. */
  cover: Float32Array;
}

export type StoredEnsemble = Omit<Ensemble, keyof NodeArrays> & Record<keyof NodeArrays, string>;

// While it grows, a tree is a list of records: feature, threshold, missingLeft, right, value, cover, gain.
export const RECORD_LENGTH = 7;
export const RECORD_RIGHT = 3;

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
      ensemble.feature[node] = records[at]!;
      ensemble.threshold[node] = records[at + 1]!;
      ensemble.missingLeft[node] = records[at + 2]!;
      ensemble.right[node] = records[at + 3]!;
      ensemble.value[node] = records[at + 4]!;
      ensemble.cover[node] = records[at + 5]!;
    }
  }
  return ensemble;
}

export function gainByFeature(trees: Float32Array[], featureCount: number): number[] {
  const gains = new Float64Array(featureCount);
  for (const records of trees) {
    for (let at = 0; at < records.length; at += RECORD_LENGTH) gains[records[at]!]! += records[at + 6]!;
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
    right: new Int32Array(fromBase64(stored.right)),
    value: new Float32Array(fromBase64(stored.value)),
    cover: new Float32Array(fromBase64(stored.cover)),
  };
}
