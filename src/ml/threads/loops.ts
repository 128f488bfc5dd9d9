import { sumLogLoss } from '../linear/log-loss.js';
import { scoreChunk } from '../model/score-chunk.js';
import { covarianceRow, projectChunk } from '../transforms/projection.js';
import { assignBins, findEdges } from '../trees/binning.js';
import { boostTimeSlice, growForestTree, growSubtree, searchPanel, splitNode } from '../trees/loops.js';
import { computeGradients } from '../trees/round.js';

/** The bodies of parallel loops, by name, since a function cannot be sent to a thread. Each is a `LoopBody`. */
export const LOOPS = {
  assignBins,
  boostTimeSlice,
  computeGradients,
  covarianceRow,
  findEdges,
  growForestTree,
  growSubtree,
  projectChunk,
  scoreChunk,
  searchPanel,
  splitNode,
  sumLogLoss,
};

export type LoopName = keyof typeof LOOPS;
