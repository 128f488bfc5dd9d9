import { LIVE_HORIZON } from '../timeline/timeline.js';
import { MINUTE } from '../instant.js';

/** How far each live input lags behind `asOf`. Serving has no lag; training and evaluation simulate some. */
export interface Availability {
  weatherLagMinutes: { origin: number; destination: number };
  /** Of actual departures and arrivals. */
  feedLagMinutes: number;
  /** Whether other flights' schedules are known. */
  schedules: boolean;
}

const weatherLag = (origin: number, destination = origin) => ({ origin, destination });

export const ALL_INPUTS: Availability = {
  weatherLagMinutes: weatherLag(0),
  feedLagMinutes: 0,
  schedules: true,
};
export const WEATHER_ONLY: Availability = { ...ALL_INPUTS, feedLagMinutes: Infinity, schedules: false };
export const SCHEDULE_ONLY: Availability = { ...WEATHER_ONLY, weatherLagMinutes: weatherLag(Infinity) };

/** The paper's protocol, for `timing: hindsight` alone: weather from after `asOf`. No request can ask for it. */
export const HINDSIGHT: Availability = { ...ALL_INPUTS, weatherLagMinutes: weatherLag(-Infinity) };

/** Outages at random, so that a model learns to stay calibrated through them. `random` is uniform in [0, 1). */
export function drawAvailability(random: () => number): Availability {
  const kind = random();
  const lag = Math.round(20 + 280 * random() ** 2);
  if (kind < 0.06) return SCHEDULE_ONLY;
  if (kind < 0.2) return WEATHER_ONLY;
  if (kind < 0.22) return { ...ALL_INPUTS, feedLagMinutes: Infinity };
  if (kind < 0.25) return { ...ALL_INPUTS, feedLagMinutes: lag };
  if (kind < 0.27) return { ...ALL_INPUTS, weatherLagMinutes: weatherLag(lag) };
  if (kind < 0.28) return { ...ALL_INPUTS, weatherLagMinutes: weatherLag(Infinity) };
  if (kind < 0.29) return { ...ALL_INPUTS, weatherLagMinutes: weatherLag(Infinity, 0) };
  if (kind < 0.3) return { ...ALL_INPUTS, weatherLagMinutes: weatherLag(0, Infinity) };
  return ALL_INPUTS;
}

export const MAX_LEAD_MINUTES = LIVE_HORIZON / MINUTE;

/** Live inputs lose their worth fastest in the first hours, so short leads are drawn more often. */
export function drawLeadMinutes({ min, max }: { min: number; max: number }, random: () => number): number {
  const offset = 45;
  return Math.round((min + offset) * ((max + offset) / (min + offset)) ** random() - offset);
}
