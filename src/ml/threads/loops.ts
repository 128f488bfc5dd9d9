import { sumLogLoss } from '../linear/log-loss.js';
import { scoreChunk } from '../model/score-chunk.js';
import { covarianceRow, projectChunk } from '../transforms/projection.js';
import { assignBins, findEdges } from '../trees/binning.js';
import { boostTurn, growForestTree, growSubtree, searchPanel, splitNode } from '../trees/loops.js';
import { drawChunk } from '../trees/round.js';

/** What a team can run. Each takes (context, args, item index, thread index). */
export const JOBS = {
  assignBins,
  boostTurn,
  covarianceRow,
  drawChunk,
  findEdges,
  growForestTree,
  growSubtree,
  projectChunk,
  scoreChunk,
  searchPanel,
  splitNode,
  sumLogLoss,
};

export type JobName = keyof typeof JOBS;
