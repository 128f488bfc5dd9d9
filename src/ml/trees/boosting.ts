import { softplus } from '../link.js';
import type { OnProgress } from '../progress.js';
import type { Team } from '../threads/team.js';
import type { ValidationSet } from '../training-matrix.js';
import { assemble } from './ensemble.js';
import { growInParallel } from './grow-parallel.js';
import { predictTrees } from './predict.js';
import { type BoostingParams, chunkCountOf, rootOf, startRound } from './round.js';
import type { Workspace } from './workspace.js';

/** Runs one boosted fit, with all threads working on each tree. Returns the node records of each tree. */
export async function boost(
  team: Team,
  workspace: Workspace,
  boosting: BoostingParams,
  onProgress: OnProgress,
  earlyStopping?: EarlyStopping,
): Promise<Float32Array[]> {
  const trees: Float32Array[] = [];
  while (trees.length < boosting.roundCount) {
    const round = startRound(workspace, boosting, trees.length, 0);
    const chunks = await team.map('computeGradients', workspace, round, chunkCountOf(workspace));
    const root = rootOf(workspace, round, chunks, workspace.threads[0]!.entries);
    const tree = await growInParallel(team, workspace, round.params, root);
    trees.push(tree);
    onProgress(trees.length / boosting.roundCount);
    if (earlyStopping?.shouldStopAfter(tree)) break;
  }
  return trees.slice(0, earlyStopping?.bestRounds);
}

/** Tracks the log loss of the validation rows, and stops after `patience` rounds without an improvement. */
export class EarlyStopping {
  bestRounds = 1;
  private rounds = 0;
  private bestLoss = Infinity;
  private readonly scores: Float64Array;

  constructor(
    private readonly validation: ValidationSet,
    private readonly width: number,
    baseLogOdds: number,
    private readonly patience: number,
  ) {
    this.scores = new Float64Array(validation.labels.length).fill(baseLogOdds);
  }

  shouldStopAfter(tree: Float32Array): boolean {
    const { inputs, labels, weights } = this.validation;
    const steps = predictTrees(assemble([tree], 0, false), inputs, this.width);
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const score = (this.scores[row]! += steps[row]!);
      loss += weights[row]! * softplus(labels[row] ? -score : score);
    }
    this.rounds++;
    if (loss < this.bestLoss) [this.bestLoss, this.bestRounds] = [loss, this.rounds];
    return this.rounds - this.bestRounds >= this.patience;
  }
}
