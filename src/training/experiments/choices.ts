import { DateTime } from 'luxon';
import type { Period } from '../../aviation/instant.js';
import {
  expandGrid,
  type FitSpec,
  type Grid,
  type Hyperparameters,
  type Transforms,
  withDefaults,
} from '../../ml/index.js';
import type { Experiment } from './experiment.js';

/** NaN for a date that does not exist, and infinite where the experiment sets no limit. */
export function requestedPeriod({ from, to }: { from?: string; to?: string }): Period {
  const read = (text: string) => DateTime.fromISO(text, { zone: 'utc' });
  return {
    from: from === undefined ? -Infinity : read(from).toMillis(),
    to:
      to === undefined
        ? Infinity
        : read(to)
            .plus({ days: to.includes('T') ? 0 : 1 })
            .toMillis(),
  };
}

export function searchesGrid({ train }: Experiment): boolean {
  return train.gridSearch.enabled && !train.fast;
}

/** Without a search, each list counts as its first value. */
export function gridOf(experiment: Experiment): Grid {
  const { hyperparameters } = experiment.model;
  if (searchesGrid(experiment)) return hyperparameters;
  return Object.fromEntries(
    Object.entries(hyperparameters).map(([name, values]) => [name, [values].flat()[0]]),
  );
}

/** The settings to try, each with the learner's defaults filled in. */
export function gridPoints(experiment: Experiment): Hyperparameters[] {
  return expandGrid(gridOf(experiment)).map((point) => withDefaults(experiment.model.modelType, point));
}

function transformsOf({ transforms: { pca, ...others } }: Experiment): Transforms {
  if (pca?.components !== undefined) return { ...others, pca: { components: pca.components } };
  if (pca?.explainedVariance === undefined) return others;
  return { ...others, pca: { explainedVariance: pca.explainedVariance } };
}

/**
 * The settings of a fit, except for its hyperparameters. Undersampling is left out, since it is done before
 * features are built.
 */
export function fitSpecOf(experiment: Experiment): FitSpec {
  const { model, train, seed } = experiment;
  const { positiveShare } = train;
  const balance = train.balance === 'weights' ? ({ method: 'weights', positiveShare } as const) : undefined;
  return { modelType: model.modelType, transforms: transformsOf(experiment), balance, seed };
}
