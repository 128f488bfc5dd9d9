import { UnfitDataError } from '../dataset.js';
import { type AllHyperparameters, FAMILY_OF, type ModelType } from '../hyperparameters.js';
import { logit } from '../link.js';
import { fitInTurn, type OnProgress } from '../progress.js';
import { deriveSeed } from '../random.js';
import type { Team } from '../threads/team.js';
import {
  type DenseColumn,
  positiveShare,
  type TrainingMatrix,
  type ValidationSet,
} from '../training-matrix.js';
import { boost, EarlyStopping } from './boosting.js';
import { boostConcurrently, shouldFitConcurrently } from './concurrent-fits.js';
import { describeColumns, describePanels } from './descriptors.js';
import { assemble, type Ensemble, gainByFeature } from './ensemble.js';
import { growInParallel } from './grow-parallel.js';
import { TreeGrower } from './grower.js';
import { acquireMemory, kernelModule, releaseMemory } from './kernels.js';
import type { TreeParams } from './node.js';
import { type BoostingParams, chunkCountOf } from './round.js';
import { layOutWithin, MAX_WORKSPACE_BYTES, type Workspace, type WorkspaceShape } from './workspace.js';

interface TreeFit {
  hyperparameters: AllHyperparameters;
  seed: number;
  /** Needed for early stopping. */
  validation?: ValidationSet;
  onProgress: OnProgress;
}

const MAX_SUM = 2 ** 31 - 1;
const MAX_SCALE = 2 ** 20;
/** A smaller gain is rounding error. */
const MIN_GAIN = 1e-6;
/** How many trees of a forest each thread grows between two reports of progress. */
const FOREST_TREES_PER_THREAD = 5;

export const binLayoutOf = (modelType: ModelType): WorkspaceShape['layout'] =>
  FAMILY_OF[modelType] === 'forest' ? 'columns' : 'panels';

const isAveraged = (modelType: ModelType) => FAMILY_OF[modelType] !== 'boosting';

export interface FittedTrees {
  ensemble: Ensemble;
  gains: number[];
}

/** Bins a training matrix once, and fits trees to it with several sets of hyperparameters of the same `maxBins`. */
export class TreeLearner {
  private constructor(
    private readonly team: Team,
    private readonly modelType: ModelType,
    private readonly fits: AllHyperparameters[],
    private readonly workspace: Workspace,
    private readonly weightScale: number,
    private readonly baseLogOdds: number,
  ) {}

  static async create(
    team: Team,
    matrix: TrainingMatrix,
    modelType: ModelType,
    fits: AllHyperparameters[],
    maxBytes = MAX_WORKSPACE_BYTES,
  ): Promise<TreeLearner> {
    const columns = matrix.columns as DenseColumn[];
    const rowCount = matrix.labels.length;
    const edges = await team.map('findEdges', columns, fits[0]!.maxBins, columns.length);
    // n edges make n + 1 ranges, and missing values have a bin of their own.
    const binCounts = edges.map(({ length }) => length + 2);
    const fitsAtOnce = !isAveraged(modelType) && shouldFitConcurrently(fits, team.size) ? fits.length : 1;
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

    const weightScale = weightScaleFor(matrix.weights, modelType);
    new Uint8Array(workspace.memory.buffer, workspace.labels, rowCount).set(matrix.labels);
    const weights = new Float32Array(workspace.memory.buffer, workspace.weights, rowCount);
    for (let row = 0; row < rowCount; row++) weights[row] = matrix.weights[row]! * weightScale;
    return new TreeLearner(team, modelType, fits, workspace, weightScale, logit(positiveShare(matrix)));
  }

  /** One result for each of the fits given to `create`. */
  async fitAll({ seed, validation, onProgress }: Omit<TreeFit, 'hyperparameters'>): Promise<FittedTrees[]> {
    const { team, workspace, fits } = this;
    if (workspace.scores.length > 1) {
      const all = fits.map((fit, index) => this.startBoosting(fit, seed, index));
      const results = await boostConcurrently(team, workspace, all, onProgress);
      return results.map((trees) => this.finish(trees));
    }
    return fitInTurn(fits, onProgress, async (hyperparameters, report) =>
      this.finish(await this.grow({ hyperparameters, seed, validation, onProgress: report })),
    );
  }

  release(): void {
    releaseMemory(this.workspace.memory);
  }

  private grow(fit: TreeFit): Promise<Float32Array[]> {
    const { team, modelType, workspace, baseLogOdds } = this;
    const { hyperparameters, seed, validation, onProgress } = fit;
    if (FAMILY_OF[modelType] === 'tree') return this.growTree(this.paramsFor(hyperparameters), seed);
    if (FAMILY_OF[modelType] === 'forest') return this.growForest(this.paramsFor(hyperparameters), fit);
    const { earlyStoppingRounds: patience } = hyperparameters;
    const stopping =
      validation && new EarlyStopping(validation, workspace.columns.length, baseLogOdds, patience);
    return boost(team, workspace, this.startBoosting(hyperparameters, seed, 0), onProgress, stopping);
  }

  private finish(trees: Float32Array[]): FittedTrees {
    const averages = isAveraged(this.modelType);
    return {
      ensemble: assemble(trees, averages ? 0 : this.baseLogOdds, averages),
      gains: gainByFeature(trees, this.workspace.columns.length),
    };
  }

  /** Starts the raw scores of one fit at the log-odds of the base rate. */
  private startBoosting(hyperparameters: AllHyperparameters, seed: number, fitIndex: number): BoostingParams {
    const { memory, scores, rowCount } = this.workspace;
    const { maxIter, subsamplingRate, colsampleBytree } = hyperparameters;
    new Float32Array(memory.buffer, scores[fitIndex], rowCount).fill(this.baseLogOdds);
    return {
      params: { ...this.paramsFor(hyperparameters), scores: scores[fitIndex]! },
      seed,
      roundCount: maxIter,
      subsamplingRate,
      colsampleBytree,
    };
  }

  private paramsFor(hyperparameters: AllHyperparameters): TreeParams {
    const { modelType, weightScale } = this;
    const { impurity, maxDepth, minInstancesPerNode, gamma, lambda, alpha, stepSize } = hyperparameters;
    return {
      objective: isAveraged(modelType) ? impurity : modelType === 'gbt' ? 'firstOrder' : 'secondOrder',
      weightScale,
      maxDepth,
      minWeight: Math.min(MAX_SUM, Math.max(1, Math.ceil(minInstancesPerNode * weightScale))),
      minGain: Math.max(gamma, MIN_GAIN) * weightScale,
      lambda: lambda * weightScale,
      alpha: alpha * weightScale,
      stepSize,
      scores: 0,
      descriptors: [],
      featuresPerNode: 0,
    };
  }

  private async growTree(params: TreeParams, seed: number): Promise<Float32Array[]> {
    const { team, workspace } = this;
    const grower = TreeGrower.of(workspace, 0);
    const descriptors = describePanels(workspace, new Set(workspace.columns.keys()), grower.area.descriptors);
    return [await growInParallel(team, workspace, { ...params, descriptors }, grower.bootstrap(0, seed))];
  }

  private async growForest(
    params: TreeParams,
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
    const featuresPerNode = Math.max(1, Math.ceil(wanted[featureSubsetStrategy]));
    describeColumns(workspace);
    const trees: Float32Array[] = [];
    while (trees.length < numTrees) {
      const length = Math.min(FOREST_TREES_PER_THREAD * team.size, numTrees - trees.length);
      const seeds = Array.from({ length }, (_, index) => deriveSeed(seed, trees.length + index));
      const args = { params: { ...params, featuresPerNode }, rate, seeds };
      trees.push(...(await team.map('growForestTree', workspace, args, length)));
      onProgress(trees.length / numTrees);
    }
    return trees;
  }
}

/**
 * Gradients and weights are summed as integers. This is the factor that they are multiplied by first: the largest at
 * which no sum can overflow 31 bits, and a power of two so that whole weights stay exact.
 */
function weightScaleFor(weights: Float32Array, modelType: ModelType): number {
  let total = 0;
  let squares = 0;
  for (const weight of weights) {
    total += weight;
    squares += weight * weight;
  }
  // A bootstrap draws more than the total about half the time, but not by 16 standard deviations.
  const bound = FAMILY_OF[modelType] === 'forest' ? total + 16 * Math.sqrt(squares) : total;
  // Rounding may add 1 for each row.
  return Math.min(MAX_SCALE, 2 ** Math.floor(Math.log2((MAX_SUM - weights.length) / bound)));
}
