import type { FeatureQuery } from '../../aviation/features/query.js';
import { lateBy } from '../../aviation/features/wording.js';
import type { FlightRecord } from '../../aviation/flight.js';
import { formatInstant } from '../../aviation/instant.js';
import { wasCalm } from '../../aviation/labels/calm.js';
import { certainProbability, delayBounds, mostMinutesMadeUp } from '../../aviation/labels/certain-delay.js';
import { needsWeather } from '../../aviation/labels/labels.js';
import type { Timeline } from '../../aviation/timeline/timeline.js';
import type { LoadedModel } from '../../models/loaded-model.js';
import type { FlightProgress } from '../flight/progress.js';
import type { Prediction, Reason, Warning } from './prediction.dto.js';

export interface Verdict extends Pick<Prediction, 'probability' | 'delayed' | 'bands'> {
  /** Set where the flight's progress decided the probability or a band. */
  settledBy?: Reason;
}

interface Subject {
  query: FeatureQuery;
  progress: FlightProgress;
  timeline: Timeline;
}

/** The model's probabilities, with 1 or 0 in place of each that the flight's progress has made certain. */
export function verdictOf(
  model: LoadedModel,
  rawScore: number,
  { query, progress, timeline }: Subject,
): Verdict {
  const { target, decisionThreshold } = model.bundle;
  const probability = model.probability(rawScore);
  const predicted = { probability, delayed: probability >= decisionThreshold, bands: model.bands(rawScore) };
  const { state, status, overdueMinutes } = progress;
  if (!state) return predicted;

  const { scheduledDeparture, scheduledArrival } = state;
  const bounds = delayBounds(state, target.rule, {
    leftLateBy: state.departureDelayMinutes ?? overdueMinutes ?? null,
    calm:
      status === 'arrived' && needsWeather(target.rule)
        ? wasCalm({ ...query, scheduledDeparture, scheduledArrival }, timeline)
        : null,
  });
  const certain = certainProbability(bounds, target.thresholdMinutes);
  const isCertain = ({ atLeastMinutes }: Verdict['bands'][number]) =>
    certainProbability(bounds, atLeastMinutes) !== undefined;
  if (certain === undefined && !predicted.bands.some(isCertain)) return predicted;
  return {
    probability: certain ?? probability,
    delayed: certain === undefined ? predicted.delayed : certain === 1,
    bands: predicted.bands.map(({ atLeastMinutes, probability }) => ({
      atLeastMinutes,
      probability: certainProbability(bounds, atLeastMinutes) ?? probability,
    })),
    settledBy: { factor: 'status', text: settlementText(state, progress), effect: 0 },
  };
}

function settlementText(state: FlightRecord, progress: FlightProgress): string {
  const fact = latestMovement(state, progress);
  const hasArrivalDelay = progress.status === 'arrived' && state.arrivalDelayMinutes !== null;
  return hasArrivalDelay ? fact : `${fact}, and can make up ${mostMinutesMadeUp(state)} minutes at most`;
}

function latestMovement(state: FlightRecord, { status, overdueMinutes }: FlightProgress): string {
  if (status === 'arrived' && state.arrivalDelayMinutes !== null)
    return `The flight arrived ${lateBy(state.arrivalDelayMinutes)}`;
  if (state.departureDelayMinutes !== null) return `The flight left ${lateBy(state.departureDelayMinutes)}`;
  if (overdueMinutes !== undefined)
    return `The flight had not left ${overdueMinutes} minutes after its scheduled departure`;
  return status === 'arrived' ? 'The flight has arrived' : 'No departure has been reported';
}

/** Where the flight is no longer the one that the model was asked about. */
export function statusWarnings(query: FeatureQuery, { status, state }: FlightProgress): Warning[] {
  if (!state) return [];
  const warnings: Warning[] = [];
  if (status === 'cancelled' || status === 'diverted') {
    const message = `The flight was ${status}. The probability supposes that it is flown as scheduled`;
    warnings.push({ code: status, message });
  }
  if (state.scheduledDeparture !== query.scheduledDeparture) {
    const message = `The flight was retimed to ${formatInstant(state.scheduledDeparture)}, but is scored as described. Ask by number and date to follow it`;
    warnings.push({ code: 'retimed', message });
  }
  return warnings;
}

/** For a flight that is followed past its scheduled departure, unless its arrival left nothing to the model. */
export function pastDepartureWarnings(progress: FlightProgress, { probability, bands }: Verdict): Warning[] {
  const isKnown = (value: number) => value === 0 || value === 1;
  if (progress.status === 'cancelled') return [];
  if (
    progress.status === 'arrived' &&
    isKnown(probability) &&
    bands.every((band) => isKnown(band.probability))
  )
    return [];
  const message = `${latestMovement(progress.state!, progress)}. What is not certain yet is scored as of the scheduled departure`;
  return [{ code: 'past_departure', message }];
}
