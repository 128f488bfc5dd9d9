export const BLOCK_LANES = 16;
const LANE_CODES = 256;

/** A feature's bin is ⌊code / step⌋ mod its number of bins, where the code is the row's byte in this lane. */
export interface Digit {
  feature: number;
  lane: number;
  step: number;
}

export interface Block {
  /** For each lane, the product of its features' numbers of bins. */
  codeCounts: number[];
  /** Features that follow one another, so that a scan block by block meets them in order. */
  digits: Digit[];
}

/**
 * Lets features with few bins share a byte, as the digits of one number. One addition for each row then serves them
 * all, and their own histograms follow exactly from that of the byte.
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
