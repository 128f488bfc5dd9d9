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

/** `features.evaluationLeadShare` of the training rows get a lead time within these factors of the evaluation's. */
const NEAR_EVALUATION = [0.75, 1.25];

/**
 * Decides how a flight becomes a feature row: how long before departure it is predicted, and which inputs are
 * available then. `flight` is its index in the `FlightTable`.
 */
export type View = (planned: PlannedFlight, flight: number) => FeatureQuery;

export function fixedView(leadMinutes: number, availability: Availability): View {
  return (planned) => queryAhead(planned, leadMinutes, availability);
}

export function evaluationLeadMinutes({ features, train }: Experiment): number {
  return features.timing === 'hindsight' ? 0 : train.evaluationLeadMinutes;
}

/** For the hold-out and the validation rows: one fixed lead time, with all inputs available. */
export function evaluationView(experiment: Experiment): View {
  const availability = experiment.features.timing === 'hindsight' ? HINDSIGHT : ALL_INPUTS;
  return fixedView(evaluationLeadMinutes(experiment), availability);
}

/** A random lead time and random outages, drawn from the seed and the flight alone so that a run can be repeated. */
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

/** Whether `trainingView` and `evaluationView` give the same rows. */
export function trainsAsEvaluated({ features, train }: Experiment): boolean {
  const { timing, leadMinutes, simulateOutages } = features;
  const isOneLead = leadMinutes.min === train.evaluationLeadMinutes && leadMinutes.max === leadMinutes.min;
  return timing === 'hindsight' || (isOneLead && !simulateOutages);
}
