import { ALL_INPUTS, SCHEDULE_ONLY, WEATHER_ONLY } from '../../aviation/features/availability.js';
import type { Rows } from '../../ml/index.js';
import type { Experiment } from '../experiments/experiment.js';
import { SLICE_INPUTS } from '../runs/result.dto.js';
import type { RowBlock } from './run-history.js';
import { sample, seedFor } from './seeds.js';
import { evaluationView, fixedView } from './views.js';

const AVAILABILITIES = { all: ALL_INPUTS, weather: WEATHER_ONLY, schedule: SCHEDULE_ONLY };

/** The cells of the report's table by lead time and available inputs. */
export const LEAD_SLICES = [0, 120, 360, 1440].flatMap((leadMinutes) =>
  SLICE_INPUTS.map((inputs) => ({ leadMinutes, inputs })),
);

/** First the whole hold-out, then a sample of it for each of `LEAD_SLICES`. */
export function holdoutBlocks(experiment: Experiment, holdout: Rows): RowBlock[] {
  const sampled = sample(holdout, experiment.train.sliceRows, seedFor(experiment, 'sliceSample'));
  return [
    { flights: holdout, view: evaluationView(experiment) },
    ...LEAD_SLICES.map(({ leadMinutes, inputs }) => ({
      flights: sampled,
      view: fixedView(leadMinutes, AVAILABILITIES[inputs]),
    })),
  ];
}
