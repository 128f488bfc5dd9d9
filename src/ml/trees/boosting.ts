import { softplus } from '../link.js';
import type { Team } from '../threads/team.js';
import type { ValidationSet } from '../training-matrix.js';
import { assemble } from './ensemble.js';
import { growTogether } from './grow-parallel.js';
import { predictTrees } from './predict.js';
import { type Boosting, chunkCountOf, rootOf, startRound } from './round.js';
import type { TreeFit } from './tree-learner.js';
import type { Workspace } from './workspace.js';

/** One fit, on all threads. */
export async function boost(
  team: Team,
  workspace: Workspace,
  boosting: Boosting,
  baseLogOdds: number,
  { hyperparameters: { maxIter, earlyStoppingRounds }, validation, onProgress }: TreeFit,
): Promise<Float32Array[]> {
  const watch = validation && new ValidationWatch(validation, workspace.columns.length, baseLogOdds);
  const trees: Float32Array[] = [];
  while (trees.length < maxIter) {
    const round = startRound(workspace, boosting, trees.length, 0);
    const chunks = await team.map('drawChunk', workspace, round, chunkCountOf(workspace));
    const root = rootOf(workspace, round, chunks, workspace.threads[0]!.entries);
    const tree = await growTogether(team, workspace, round.rules, root);
    trees.push(tree);
    onProgress(trees.length / maxIter);
    watch?.add(tree);
    if (watch && trees.length - watch.bestRounds >= earlyStoppingRounds) break;
  }
  return trees.slice(0, watch?.bestRounds);
}

/** Follows the log loss of the validation rows. */
class ValidationWatch {
  bestRounds = 1;
  private rounds = 0;
  private bestLoss = Infinity;
  private readonly scores: Float64Array;

  constructor(
    private readonly validation: ValidationSet,
    private readonly width: number,
    baseLogOdds: number,
  ) {
    this.scores = new Float64Array(validation.labels.length).fill(baseLogOdds);
  }

  add(tree: Float32Array): void {
    const { inputs, labels, weights } = this.validation;
    const steps = predictTrees(assemble([tree], 0, false), inputs, this.width);
    let loss = 0;
    for (let row = 0; row < labels.length; row++) {
      const score = (this.scores[row]! += steps[row]!);
      loss += weights[row]! * softplus(labels[row] ? -score : score);
    }
    this.rounds++;
    if (loss < this.bestLoss) [this.bestLoss, this.bestRounds] = [loss, this.rounds];
  }
}
