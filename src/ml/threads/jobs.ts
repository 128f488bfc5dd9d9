import { sumLogLoss } from '../linear/log-loss.js';
import { evaluateScores, scoreChunk } from '../model/score-jobs.js';
import { covarianceRow, projectChunk } from '../transforms/projection.js';
import { assignBins, findEdges } from '../trees/binning.js';
import { drawChunk, growForestTree, growSubtree, searchBlock, splitNode } from '../trees/jobs.js';

/** What a team can run. Each takes (context, args, item index, thread index). */
export const JOBS = {
  assignBins,
  covarianceRow,
  drawChunk,
  evaluateScores,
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
