import { isDeepStrictEqual } from 'node:util';
import type { Experiment } from './experiment.js';
import { checkedExperiment } from './parse.js';

export function hasSameSettings(a: Experiment, b: Experiment): boolean {
  return isDeepStrictEqual({ ...a, description: '' }, { ...b, description: '' });
}

/** Whether both learn the same target from the same flights, whatever their features, learners and sample sizes. */
export function learnsFromSameFlights(a: Experiment, b: Experiment): boolean {
  return isDeepStrictEqual(selectionOf(a), selectionOf(b));
}

/** A run of an earlier release lacks the keys that were added since, so their defaults are filled in. */
function selectionOf({ name, data, label, train: { split, trainRatio } }: Experiment): Experiment {
  return checkedExperiment({ name, data: { ...data, maxRows: null }, label, train: { split, trainRatio } });
}
