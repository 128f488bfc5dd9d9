import {
  ALL_INPUTS,
  type Availability,
  drawAvailability,
  drawLeadMinutes,
  HINDSIGHT,
} from '../../aviation/features/availability.js';
import { type FeatureQuery, type PlannedFlight, queryAhead } from '../../aviation/features/query.js';
import { deriveSeed, Random } from '../../ml/index.js';
import type { Experiment } from '../experiments/experiment.js';
import { seedFor } from './seeds.js';

const NEAR_EVALUATION = [0.75, 1.25];

/** From when, and with which inputs, a row looks at its flight. `flight` is its place in the table. */
export type View = (planned: PlannedFlight, flight: number) => FeatureQuery;

export function fixedView(leadMinutes: number, availability: Availability): View {
  return (planned) => queryAhead(planned, leadMinutes, availability);
}

export function evaluationLeadMinutes({ features, train }: Experiment): number {
  return features.timing === 'hindsight' ? 0 : train.evaluationLeadMinutes;
}

/** The footing of the hold-out, and of the rows on which the search and the threshold choose. */
export function evaluationView(experiment: Experiment): View {
  const availability = experiment.features.timing === 'hindsight' ? HINDSIGHT : ALL_INPUTS;
  return fixedView(evaluationLeadMinutes(experiment), availability);
}

/** Drawn from the seed and the flight alone, so that every worker builds the same rows. */
export function trainingView(experiment: Experiment, outages = experiment.features.simulateOutages): View {
  const { timing, leadMinutes, evaluationLeadShare } = experiment.features;
  if (timing === 'hindsight') return evaluationView(experiment);
  const seed = seedFor(experiment, 'views');
  const [min, max] = NEAR_EVALUATION.map((factor) =>
    Math.min(Math.max(factor * experiment.train.evaluationLeadMinutes, leadMinutes.min), leadMinutes.max),
  ) as [number, number];
  return (planned, flight) => {
    const random = new Random(deriveSeed(seed, flight));
    const next = () => random.next();
    return queryAhead(
      planned,
      drawLeadMinutes(next() < evaluationLeadShare ? { min, max } : leadMinutes, next),
      outages ? drawAvailability(next) : ALL_INPUTS,
    );
  };
}

export function trainsAsEvaluated({ features, train }: Experiment): boolean {
  const { timing, leadMinutes, simulateOutages } = features;
  const isOneLead = leadMinutes.min === train.evaluationLeadMinutes && leadMinutes.max === leadMinutes.min;
  return timing === 'hindsight' || (isOneLead && !simulateOutages);
}
