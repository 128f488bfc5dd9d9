import type { Flight } from '../flight.js';

export const LABEL_RULES = ['any', 'weather', 'd1', 'd2', 'd3', 'bad-weather', 'd2-bad-weather'] as const;
export type LabelRule = (typeof LABEL_RULES)[number];

/** What a model means by "delayed". */
export interface Target {
  rule: LabelRule;
  thresholdMinutes: number;
}

export type FlightOutcome = Pick<
  Flight,
  'cancelled' | 'diverted' | 'arrivalDelayMinutes' | 'weatherDelayMinutes' | 'nasDelayMinutes'
>;

export function needsCauses(rule: LabelRule): boolean {
  return rule !== 'any' && rule !== 'bad-weather';
}

/** These rules need `wasCalm` of the flight. */
export function needsWeather(rule: LabelRule): boolean {
  return rule === 'bad-weather' || rule === 'd2-bad-weather';
}

/**
 * The delay that counts under the rule: the flight is labelled delayed at every threshold up to this. It is null when
 * the flight was cancelled, diverted or has not arrived, or when the rule needs causes or weather that are unknown.
 * Punctual flights are then null too: keeping them while late ones are dropped would bias the rate.
 */
export function countedDelayMinutes(
  outcome: FlightOutcome,
  rule: LabelRule,
  calm: boolean | null = null,
): number | null {
  const { arrivalDelayMinutes, weatherDelayMinutes: weather, nasDelayMinutes: nas } = outcome;
  if (outcome.cancelled || outcome.diverted || arrivalDelayMinutes === null) return null;
  if (needsWeather(rule) && calm === null) return null;
  const delay = needsWeather(rule) && calm ? 0 : Math.max(0, arrivalDelayMinutes);
  if (rule === 'any' || rule === 'bad-weather') return delay;
  if (weather === null) return null;
  if (rule === 'weather') return weather;
  if (nas === null) return null;
  if (rule === 'd1') return weather + nas >= delay ? delay : 0;
  if (rule === 'd3') return weather > 0 || nas > 0 ? delay : 0;
  return weather > 0 ? delay : Math.min(delay, nas);
}

/** Null when the flight has no label: see `countedDelayMinutes`. */
export function isDelayed(
  outcome: FlightOutcome,
  target: Target,
  calm: boolean | null = null,
): boolean | null {
  const minutes = countedDelayMinutes(outcome, target.rule, calm);
  return minutes === null ? null : minutes >= target.thresholdMinutes;
}
