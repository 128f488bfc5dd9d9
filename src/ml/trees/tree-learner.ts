import { UnfitDataError } from '../dataset.js';
import type { AllHyperparameters, ModelType } from '../hyperparameters.js';
import { logit } from '../link.js';
import { deriveSeed } from '../random.js';
import type { Team } from '../threads/team.js';
import {
  type DenseColumn,
  positiveShare,
  type TrainingMatrix,
  type ValidationSet,
} from '../training-matrix.js';
import { boost } from './boosting.js';
import { assemble, type Ensemble, gainByFeature } from './ensemble.js';
import { growTogether } from './grow-together.js';
import { Grower } from './grower.js';
import { acquireMemory, kernelModule, releaseMemory } from './kernels.js';
import type { GrowthRules } from './node.js';
import { planBlocks, planColumns } from './plans.js';
import { type BinLayout, BLOCK_LANES, layOut, MAX_WORKSPACE_BYTES, type Workspace } from './workspace.js';

export type TreeModelType = Exclude<ModelType, 'logisticregression'>;

export interface TreeFit {
  hyperparameters: AllHyperparameters;
  seed: number;
  /** Needed for early stopping. */
  validation?: ValidationSet;
  onProgress: (fraction: number) => void;
}

const MAX_SUM = 2 ** 31 - 1;
const MAX_UNIT = 2 ** 20;
/** A smaller gain is rounding error. */
const LEAST_GAIN = 1e-6;
/** Between two reports of progress. */
const FOREST_TREES_PER_THREAD = 5;

export const binLayoutOf = (modelType: TreeModelType): BinLayout =>
  modelType === 'randomforest' ? 'columns' : 'blocks';

/** A matrix that is binned once and then fitted any number of times. */
export class TreeLearner {
  private constructor(
    private readonly team: Team,
    private readonly modelType: TreeModelType,
    private readonly workspace: Workspace,
    private readonly unit: number,
    private readonly baseLogOdds: number,
  ) {}

  static async create(
    team: Team,
    matrix: TrainingMatrix,
    modelType: TreeModelType,
    maxBins: number,
  ): Promise<TreeLearner> {
    const columns = matrix.columns as DenseColumn[];
    const rowCount = matrix.labels.length;
    const edges = await team.map('findEdges', columns, maxBins, columns.length);
    const addresses = layOut(
      binLayoutOf(modelType),
      rowCount,
      edges.map(({ length }) => length + 2),
      team.size,
    );
    if (addresses.bytes > MAX_WORKSPACE_BYTES) {
      throw new UnfitDataError(
        `${rowCount} rows of ${columns.length} features exceed the 4 GiB that a tree learner can address. ` +
          'Undersample, or use fewer rows or features.',
      );
    }
    const workspace = { ...addresses, edges, module: kernelModule(), memory: acquireMemory(addresses.bytes) };
    await team.map('assignBins', workspace, columns, Math.ceil(columns.length / BLOCK_LANES));

    const unit = unitFor(matrix.weights, modelType);
    new Uint8Array(workspace.memory.buffer, workspace.labels, rowCount).set(matrix.labels);
    const weights = new Float32Array(workspace.memory.buffer, workspace.weights, rowCount);
    for (let row = 0; row < rowCount; row++) weights[row] = matrix.weights[row]! * unit;
    return new TreeLearner(team, modelType, workspace, unit, logit(positiveShare(matrix)));
  }

  async fit(fit: TreeFit): Promise<{ ensemble: Ensemble; gains: number[] }> {
    const { team, modelType, workspace, baseLogOdds } = this;
    const rules = this.rulesFor(fit.hyperparameters);
    const isAveraged = modelType === 'decisiontree' || modelType === 'randomforest';
    let trees: Float32Array[];
    if (modelType === 'decisiontree') trees = [await this.growTree(rules, fit.seed)];
    else if (modelType === 'randomforest') trees = await this.growForest(rules, fit);
    else trees = await boost(team, workspace, rules, baseLogOdds, fit);
    return {
      ensemble: assemble(trees, isAveraged ? 0 : baseLogOdds, isAveraged),
      gains: gainByFeature(trees, workspace.columns.length),
    };
  }

  release(): void {
    releaseMemory(this.workspace.memory);
  }

  private rulesFor(hyperparameters: AllHyperparameters): GrowthRules {
    const { modelType, unit } = this;
    const { impurity, maxDepth, minInstancesPerNode, gamma, lambda, alpha, stepSize } = hyperparameters;
    return {
      objective: modelType === 'xgboost' ? 'secondOrder' : modelType === 'gbt' ? 'firstOrder' : impurity,
      unit,
      maxDepth,
      minWeight: Math.min(MAX_SUM, Math.max(1, Math.ceil(minInstancesPerNode * unit))),
      minGain: Math.max(gamma, LEAST_GAIN) * unit,
      lambda: lambda * unit,
      alpha: alpha * unit,
      stepSize,
      features: [],
    };
  }

  private growTree(rules: GrowthRules, seed: number): Promise<Float32Array> {
    const { team, workspace } = this;
    const features = planBlocks(workspace, new Set(workspace.columns.keys()));
    return growTogether(team, workspace, { ...rules, features }, Grower.of(workspace, 0).bootstrap(0, seed));
  }

  private async growForest(
    rules: GrowthRules,
    { hyperparameters, seed, onProgress }: TreeFit,
  ): Promise<Float32Array[]> {
    const { team, workspace } = this;
    const { numTrees, subsamplingRate: rate, featureSubsetStrategy } = hyperparameters;
    const all = workspace.columns.length;
    const wanted = {
      all,
      auto: Math.sqrt(all),
      sqrt: Math.sqrt(all),
      log2: Math.log2(all),
      onethird: all / 3,
    };
    const features = Math.max(1, Math.ceil(wanted[featureSubsetStrategy]));
    planColumns(workspace);
    const trees: Float32Array[] = [];
    while (trees.length < numTrees) {
      const length = Math.min(FOREST_TREES_PER_THREAD * team.size, numTrees - trees.length);
      const seeds = Array.from({ length }, (_, index) => deriveSeed(seed, trees.length + index));
      trees.push(
        ...(await team.map(
          'growForestTree',
          workspace,
          { rules: { ...rules, features }, rate, seeds },
          length,
        )),
      );
      onProgress(trees.length / numTrees);
    }
    return trees;
  }
}

/** The largest power of two, so that whole weights stay exact, at which no sum can leave 31 bits. */
function unitFor(weights: Float32Array, modelType: TreeModelType): number {
  let total = 0;
  let squares = 0;
  for (const weight of weights) {
    total += weight;
    squares += weight * weight;
  }
  // A bootstrap draws more than the total about half the time, but not by 16 standard deviations.
  const bound = modelType === 'randomforest' ? total + 16 * Math.sqrt(squares) : total;
  // Rounding may add 1 for each row.
  return Math.min(MAX_UNIT, 2 ** Math.floor(Math.log2((MAX_SUM - weights.length) / bound)));
}
