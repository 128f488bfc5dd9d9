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
import { growTogether } from './grow-parallel.js';
import { Grower } from './grower.js';
import { acquireMemory, kernelModule, releaseMemory } from './kernels.js';
import type { GrowthRules } from './node.js';
import { planColumns, planPanels } from './descriptors.js';
import { type Boosting, chunkCountOf } from './round.js';
import { boostSideBySide, suitSideBySide } from './concurrent-fits.js';
import { layOutWithin, MAX_WORKSPACE_BYTES, type Shape, type Workspace } from './workspace.js';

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

export const binLayoutOf = (modelType: TreeModelType): Shape['layout'] =>
  modelType === 'randomforest' ? 'columns' : 'panels';

const isAveraged = (modelType: TreeModelType) => modelType === 'decisiontree' || modelType === 'randomforest';

export interface FittedTrees {
  ensemble: Ensemble;
  gains: number[];
}

/** A matrix that is binned once, for fits that have the same `maxBins`. */
export class TreeLearner {
  private constructor(
    private readonly team: Team,
    private readonly modelType: TreeModelType,
    private readonly fits: AllHyperparameters[],
    private readonly workspace: Workspace,
    private readonly unit: number,
    private readonly baseLogOdds: number,
  ) {}

  static async create(
    team: Team,
    matrix: TrainingMatrix,
    modelType: TreeModelType,
    fits: AllHyperparameters[],
    maxBytes = MAX_WORKSPACE_BYTES,
  ): Promise<TreeLearner> {
    const columns = matrix.columns as DenseColumn[];
    const rowCount = matrix.labels.length;
    const edges = await team.map('findEdges', columns, fits[0]!.maxBins, columns.length);
    const binCounts = edges.map(({ length }) => length + 2);
    const fitsAtOnce = !isAveraged(modelType) && suitSideBySide(fits, team.size) ? fits.length : 1;
    const shape = { layout: binLayoutOf(modelType), rowCount, binCounts, threadCount: team.size, fitsAtOnce };
    const addresses = layOutWithin(shape, maxBytes);
    if (!addresses) {
      throw new UnfitDataError(
        `${rowCount} rows of ${columns.length} features exceed the 4 GiB that a tree learner can address. ` +
          'Undersample, or use fewer rows or features.',
      );
    }
    const workspace = { ...addresses, edges, module: kernelModule(), memory: acquireMemory(addresses.bytes) };
    await team.map('assignBins', workspace, columns, chunkCountOf(workspace));

    const unit = unitFor(matrix.weights, modelType);
    new Uint8Array(workspace.memory.buffer, workspace.labels, rowCount).set(matrix.labels);
    const weights = new Float32Array(workspace.memory.buffer, workspace.weights, rowCount);
    for (let row = 0; row < rowCount; row++) weights[row] = matrix.weights[row]! * unit;
    return new TreeLearner(team, modelType, fits, workspace, unit, logit(positiveShare(matrix)));
  }

  /** In the order of the fits. `onProgress` is of all of them. */
  async *fitEach({
    seed,
    validation,
    onProgress,
  }: Omit<TreeFit, 'hyperparameters'>): AsyncGenerator<FittedTrees> {
    const { team, workspace, fits } = this;
    if (workspace.scores.length > 1) {
      const all = fits.map((fit, index) => ({
        boosting: this.startBoosting(fit, seed, index),
        roundCount: fit.maxIter,
      }));
      for (const trees of await boostSideBySide(team, workspace, all, onProgress)) yield this.finish(trees);
      return;
    }
    for (const [index, hyperparameters] of fits.entries()) {
      const report = (fraction: number) => onProgress((index + fraction) / fits.length);
      yield this.finish(await this.grow({ hyperparameters, seed, validation, onProgress: report }));
    }
  }

  release(): void {
    releaseMemory(this.workspace.memory);
  }

  private grow(fit: TreeFit): Promise<Float32Array[]> {
    const { team, modelType, workspace, baseLogOdds } = this;
    const { hyperparameters, seed } = fit;
    if (modelType === 'decisiontree') return this.growTree(this.rulesFor(hyperparameters), seed);
    if (modelType === 'randomforest') return this.growForest(this.rulesFor(hyperparameters), fit);
    return boost(team, workspace, this.startBoosting(hyperparameters, seed, 0), baseLogOdds, fit);
  }

  private finish(trees: Float32Array[]): FittedTrees {
    const averages = isAveraged(this.modelType);
    return {
      ensemble: assemble(trees, averages ? 0 : this.baseLogOdds, averages),
      gains: gainByFeature(trees, this.workspace.columns.length),
    };
  }

  /** Sets one of the lists of scores to the base rate. */
  private startBoosting(hyperparameters: AllHyperparameters, seed: number, list: number): Boosting {
    const { memory, scores, rowCount } = this.workspace;
    const { subsamplingRate, colsampleBytree } = hyperparameters;
    new Float32Array(memory.buffer, scores[list], rowCount).fill(this.baseLogOdds);
    return {
      rules: { ...this.rulesFor(hyperparameters), scores: scores[list]! },
      seed,
      subsamplingRate,
      colsampleBytree,
    };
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
      scores: 0,
      features: [],
    };
  }

  private async growTree(rules: GrowthRules, seed: number): Promise<Float32Array[]> {
    const { team, workspace } = this;
    const grower = Grower.of(workspace, 0);
    const features = planPanels(workspace, new Set(workspace.columns.keys()), grower.area.plans);
    return [await growTogether(team, workspace, { ...rules, features }, grower.bootstrap(0, seed))];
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
