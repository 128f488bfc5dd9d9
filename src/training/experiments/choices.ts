import { DateTime } from 'luxon';
import type { Period } from '../../aviation/instant.js';
import { type Hyperparameters, withDefaults } from '../../ml/hyperparameters.js';
import type { Transforms } from '../../ml/transforms/options.js';
import { expandGrid } from '../../ml/validation/grid.js';
import type { Experiment } from './experiment.js';

/** NaN for a date that does not exist, and infinite where the experiment sets no limit. */
export function requestedPeriod({ data: { from, to } }: Experiment): Period {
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

/** The settings to try, each with the learner's defaults filled in. */
export function gridPoints(experiment: Experiment): Hyperparameters[] {
  const { modelType, hyperparameters } = experiment.model;
  const firstValues = Object.entries(hyperparameters).map(([name, values]) => [name, [values].flat()[0]]);
  const grid = searchesGrid(experiment) ? hyperparameters : (Object.fromEntries(firstValues) as object);
  return expandGrid(grid).map((point) => withDefaults(modelType, point));
}

export function transformsOf({ transforms: { pca, ...others } }: Experiment): Transforms {
  if (pca?.components !== undefined) return { ...others, pca: { components: pca.components } };
  if (pca?.explainedVariance === undefined) return others;
  return { ...others, pca: { explainedVariance: pca.explainedVariance } };
}
