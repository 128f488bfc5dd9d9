import { softplus } from '../link.js';
import { deriveSeed, Random } from '../random.js';
import type { Team } from '../threads/team.js';
import type { ValidationSet } from '../training-matrix.js';
import { assemble } from './ensemble.js';
import { growTogether } from './grow-together.js';
import { ENTRY_BYTES } from './kernels.js';
import type { GrowthRules, OpenNode } from './node.js';
import { planBlocks } from './plans.js';
import { predictTrees } from './predict.js';
import type { TreeFit } from './tree-learner.js';
import { CHUNK_ROWS, type Workspace } from './workspace.js';

/** A round's randomness follows from its number, so the first rounds of a long fit are a short fit. */
export async function boost(
  team: Team,
  workspace: Workspace,
  rules: GrowthRules,
  baseLogOdds: number,
  { hyperparameters, seed, validation, onProgress }: TreeFit,
): Promise<Float32Array[]> {
  const { maxIter, subsamplingRate, colsampleBytree, earlyStoppingRounds } = hyperparameters;
  const featureCount = workspace.columns.length;
  const watch = validation && new ValidationWatch(validation, featureCount, baseLogOdds);
  new Float32Array(workspace.memory.buffer, workspace.scores, workspace.rowCount).fill(baseLogOdds);

  const trees: Float32Array[] = [];
  for (let round = 0; round < maxIter; round++) {
    const roundSeed = deriveSeed(seed, round);
    const shuffled = new Random(roundSeed).shuffle([...workspace.columns.keys()]);
    const drawn = shuffled.slice(0, Math.max(1, Math.round(colsampleBytree * featureCount)));
    const features = planBlocks(workspace, new Set(drawn));
    const root = await drawRoot(team, workspace, rules, subsamplingRate, roundSeed);
    const tree = await growTogether(team, workspace, { ...rules, features }, root);
    trees.push(tree);
    onProgress(trees.length / maxIter);
    watch?.add(tree);
    if (watch && trees.length - watch.bestRounds >= earlyStoppingRounds) break;
  }
  return trees.slice(0, watch?.bestRounds);
}

async function drawRoot(
  team: Team,
  workspace: Workspace,
  rules: GrowthRules,
  rate: number,
  seed: number,
): Promise<OpenNode> {
  const { rowCount } = workspace;
  const { entries } = workspace.threads[0]!;
  const count = Math.max(1, Math.round(rate * rowCount));
  const draw = { drawnCount: count, isSecondOrder: rules.objective === 'secondOrder', seed };
  const chunks = await team.map('drawChunk', workspace, draw, Math.ceil(rowCount / CHUNK_ROWS));
  return {
    gradient: chunks.reduce((sum, { gradient }) => sum + gradient, 0),
    weight: chunks.reduce((sum, { weight }) => sum + weight, 0),
    depth: 0,
    seed,
    entries,
    count,
    undrawn: entries + count * ENTRY_BYTES,
    undrawnCount: rowCount - count,
    slot: 0,
    split: undefined,
  };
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
