import type { AllHyperparameters } from '../hyperparameters.js';
import type { Team } from '../threads/team.js';
import type { Boosting } from './round.js';
import type { Workspace } from './workspace.js';

/** Growing one tree together costs about this much more. */
const TOGETHER_FACTOR = 1.25;

/** Only its share of a sum counts. */
const workOf = ({ maxIter, maxDepth, colsampleBytree, subsamplingRate }: AllHyperparameters) =>
  maxIter * (maxDepth + 2) * colsampleBytree * subsamplingRate;

/** Whether fits can keep a thread each busy to the end. The longest one cannot be shared out. */
export function suitSideBySide(fits: AllHyperparameters[], threadCount: number): boolean {
  const works = fits.map(workOf);
  const total = works.reduce((sum, work) => sum + work);
  return threadCount > 1 && Math.max(...works) * threadCount <= TOGETHER_FACTOR * total;
}

/**
 * Boosts several fits, each on one thread at a time, so that threads seldom wait for each other. Those with the most
 * time left get the next turns, and so all end together. The trees are those that `boost` gives.
 */
export async function boostSideBySide(
  team: Team,
  workspace: Workspace,
  fits: { boosting: Boosting; roundCount: number }[],
  onProgress: (fraction: number) => void,
): Promise<Float32Array[][]> {
  const states = fits.map((fit) => ({ ...fit, trees: [] as Float32Array[], spentMs: 0 }));
  const msLeft = ({ roundCount, trees, spentMs }: (typeof states)[number]) =>
    trees.length === 0 ? Number.MAX_VALUE : (spentMs / trees.length) * (roundCount - trees.length);
  for (
    let open = states;
    (open = open.filter(({ roundCount, trees }) => trees.length < roundCount)).length > 0;
  ) {
    const chosen = open.sort((a, b) => msLeft(b) - msLeft(a)).slice(0, team.size);
    const turns = chosen.map(({ boosting, roundCount, trees }) => ({
      ...boosting,
      roundCount,
      firstRound: trees.length,
    }));
    const results = await team.map('boostTurn', workspace, turns, turns.length);
    chosen.forEach((state, index) => {
      state.trees.push(...results[index]!.trees);
      state.spentMs += results[index]!.spentMs;
    });
    onProgress(
      states.reduce((sum, { trees, roundCount }) => sum + trees.length / roundCount, 0) / states.length,
    );
  }
  return states.map(({ trees }) => trees);
}
