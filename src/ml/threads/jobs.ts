import { sumLogLoss } from '../linear/log-loss.js';
import { scoreChunk } from '../model/score-chunk.js';
import { covarianceRow, projectChunk } from '../transforms/projection.js';
import { assignBins, findEdges } from '../trees/binning.js';
import { drawChunk, growForestTree, growSubtree, searchBlock, splitNode } from '../trees/jobs.js';

/** What a team can run. Each takes (context, args, item index, thread index). */
export const JOBS = {
  assignBins,
  covarianceRow,
  drawChunk,
  findEdges,
  growForestTree,
  growSubtree,
  projectChunk,
  scoreChunk,
  searchBlock,
  splitNode,
  sumLogLoss,
};

export type JobName = keyof typeof JOBS;
