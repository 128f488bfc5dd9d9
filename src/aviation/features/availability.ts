import { MINUTE } from '../instant.js';
import { LIVE_HORIZON } from '../timeline/timeline.js';

/** How far each live input lags behind `asOf`. Serving has no lag; training and evaluation simulate some. */
export interface Availability {
  weatherLagMinutes: { origin: number; destination: number };
  /** The lag of actual departure and arrival times. Here and for weather, `Infinity` withholds the input. */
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

/**
 * Reveals weather from after `asOf`, to reproduce published results with `timing: hindsight`. Requests never get it.
 */
export const HINDSIGHT: Availability = { ...ALL_INPUTS, weatherLagMinutes: weatherLag(-Infinity) };

/** Draws a simulated outage, or none, so that a model stays calibrated through real ones. `random` is in [0, 1). */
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

/** Draws a lead time, about log-uniformly: live inputs lose their worth fastest in the first hours. */
export function drawLeadMinutes({ min, max }: { min: number; max: number }, random: () => number): number {
  const offset = 45;
  return Math.round((min + offset) * ((max + offset) / (min + offset)) ** random() - offset);
}
