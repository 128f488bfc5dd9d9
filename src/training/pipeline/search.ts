import { planSearch, type Rows, scoreSearchTask, type SearchTask } from '../../ml/index.js';
import { union } from '../data/folds.js';
import { gridOf } from '../experiments/choices.js';
import type { StepProgress } from '../runs/journal.js';
import type { Preparation } from './preparation.service.js';

/** Raw scores of a fold's calibration and validation rows, for some points of the grid. */
export interface FitResult {
  fold: number;
  rows: Rows;
  points: { point: number; rawScores: Float32Array }[];
}

export interface SearchResult {
  fits: FitResult[];
  workers: number;
}

/** All that a worker needs to make any fit of a search. */
export type SearchInput = Pick<Preparation, 'experiment' | 'dataset' | 'folds' | 'fitSpec'>;

/** Makes all fits of a search, in this process or with other workers. */
export type SearchRunner = (search: Search, progress: StepProgress) => Promise<SearchResult>;

/**
 * A cross-validated grid search, split into numbered fits that any worker with the same input can make. One fit
 * covers one fold, and all the grid points that can share their work there.
 */
export class Search {
  private readonly spec;
  private readonly tasks: SearchTask[];

  constructor(
    readonly input: SearchInput,
    private readonly threads: number | undefined,
  ) {
    const { experiment, folds, fitSpec } = input;
    this.spec = {
      ...fitSpec,
      grid: gridOf(experiment),
      folds: { numFolds: folds.length },
    };
    this.tasks = planSearch(this.spec);
  }

  get fitCount(): number {
    return this.tasks.length;
  }

  async fit(index: number, progress: StepProgress): Promise<FitResult> {
    const { dataset, folds } = this.input;
    const task = this.tasks[index]!;
    const { train, calibration, validation } = folds[task.fold]!;
    const onProgress = (fraction: number) => progress(fraction, `fold ${task.fold + 1} of ${folds.length}`);
    const split = { train, test: union([calibration, validation]) };
    const { rows, points } = await scoreSearchTask(dataset, split, this.spec, task, {
      threads: this.threads,
      onProgress,
    });
    return {
      fold: task.fold,
      rows: rows.slice(),
      points: points.map(({ point, rawScores }) => ({ point, rawScores: Float32Array.from(rawScores) })),
    };
  }
}

/** Turns the progress of the current fit into the progress of the whole search. */
export function fitProgress(search: Search, finished: number, progress: StepProgress): StepProgress {
  return (fraction, detail) => progress((finished + fraction) / search.fitCount, detail);
}

export const searchAlone: SearchRunner = async (search, progress) => {
  const fits: FitResult[] = [];
  for (let fit = 0; fit < search.fitCount; fit++)
    fits.push(await search.fit(fit, fitProgress(search, fit, progress)));
  return { fits, workers: 1 };
};
