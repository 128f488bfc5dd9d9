// A lane is one byte of a binned row. It holds a code, which combines the bins of one or more features.
// A block is 16 lanes, the width of a SIMD vector.
export const BLOCK_LANES = 16;
const LANE_CODES = 256;

/** A feature's place in a lane. Its bin is ⌊code / step⌋ mod its number of bins. */
export interface Digit {
  feature: number;
  lane: number;
  step: number;
}

export interface Block {
  /** For each lane, the product of its features' numbers of bins. */
  codeCounts: number[];
  /** Consecutive features, so that a scan block by block meets all features in order. */
  digits: Digit[];
}

/**
 * Packs features with few bins into one lane, as the digits of a mixed-radix number. One addition for each row then
 * serves them all, and their histograms are the marginals of the lane's. Unlike LightGBM's exclusive feature bundling,
 * this needs no sparsity and loses nothing.
 */
export function bundle(binCounts: number[]): Block[] {
  const blocks: Block[] = [];
  binCounts.forEach((bins, feature) => {
    let block = blocks.at(-1);
    let lane = block ? fullestWithRoom(block, bins) : -1;
    if (!block || (lane < 0 && block.codeCounts.length === BLOCK_LANES))
      blocks.push((block = { codeCounts: [], digits: [] }));
    if (lane < 0) lane = block.codeCounts.push(1) - 1;
    block.digits.push({ feature, lane, step: block.codeCounts[lane]! });
    block.codeCounts[lane]! *= bins;
  });
  return blocks;
}

function fullestWithRoom({ codeCounts }: Block, bins: number): number {
  return codeCounts.indexOf(Math.max(...codeCounts.filter((codes) => codes * bins <= LANE_CODES)));
}
