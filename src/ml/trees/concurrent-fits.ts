import type { AllHyperparameters } from '../hyperparameters.js';
import type { OnProgress } from '../progress.js';
import type { Team } from '../threads/team.js';
import type { BoostingParams } from './round.js';
import type { Workspace } from './workspace.js';

/** The processor time of growing a tree on several threads, relative to growing it on one. */
const PARALLEL_TREE_COST = 1.25;

/** A rough cost of a fit. It is only compared with that of other fits, so it has no unit. */
const costOf = ({ maxIter, maxDepth, colsampleBytree, subsamplingRate }: AllHyperparameters) =>
  maxIter * (maxDepth + 2) * colsampleBytree * subsamplingRate;

/** Whether giving each thread a fit of its own ends sooner. It does not if the longest fit would outlast the rest. */
export function shouldFitConcurrently(fits: AllHyperparameters[], threadCount: number): boolean {
  const costs = fits.map(costOf);
  const total = costs.reduce((sum, cost) => sum + cost);
  return threadCount > 1 && Math.max(...costs) * threadCount <= PARALLEL_TREE_COST * total;
}

/**
 * Boosts several fits at once, each on one thread at a time, so that threads seldom wait for each other. Time slices go
 * to the fits with the most time left, so all end together. The trees are the same as those of `boost`.
 */
export async function boostConcurrently(
  team: Team,
  workspace: Workspace,
  fits: BoostingParams[],
  onProgress: OnProgress,
): Promise<Float32Array[][]> {
  const states = fits.map((fit) => ({ fit, trees: [] as Float32Array[], spentMs: 0 }));
  const msLeft = ({ fit, trees, spentMs }: (typeof states)[number]) =>
    trees.length === 0 ? Number.MAX_VALUE : (spentMs / trees.length) * (fit.roundCount - trees.length);
  const unfinished = () => states.filter(({ fit, trees }) => trees.length < fit.roundCount);
  while (unfinished().length > 0) {
    const chosen = unfinished()
      .sort((a, b) => msLeft(b) - msLeft(a))
      .slice(0, team.size);
    const slices = chosen.map(({ fit, trees }) => ({ ...fit, firstRound: trees.length }));
    const results = await team.map('boostTimeSlice', workspace, slices, slices.length);
    chosen.forEach((state, index) => {
      state.trees.push(...results[index]!.trees);
      state.spentMs += results[index]!.spentMs;
    });
    onProgress(
      states.reduce((sum, { fit, trees }) => sum + trees.length / fit.roundCount, 0) / states.length,
    );
  }
  return states.map(({ trees }) => trees);
}
