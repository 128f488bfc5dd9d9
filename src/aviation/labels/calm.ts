import type { PlannedFlight } from '../features/query.js';
import { HOUR } from '../instant.js';
import type { Observation } from '../reports/report.js';
import { knotsFromMph } from '../reports/units.js';
import type { Timeline } from '../timeline/timeline.js';

const WINDOW = 4 * HOUR;
/** Stored speeds are rounded, which must not turn 25 mph into less. */
const STRONG_WIND_KNOTS = knotsFromMph(25) - 0.1;

/** A value that the report lacks is no sign of bad weather. */
function isCalm(report: Observation): boolean {
  const { cloudBaseFeet, skyCover, visibilityMiles, temperatureC, humidityPercent, windKnots } = report;
  return (
    (cloudBaseFeet ?? Infinity) > 2500 &&
    skyCover !== 'VV' &&
    (visibilityMiles ?? Infinity) > 4 &&
    (temperatureC === null || temperatureC < -9 || temperatureC > -2) &&
    (humidityPercent ?? 0) < 90 &&
    (windKnots ?? 0) < STRONG_WIND_KNOTS &&
    !report.special
  );
}

/** Whether every report of the four hours up to the scheduled time at each end is calm; null without any. */
export function wasCalm(
  flight: Pick<PlannedFlight, 'origin' | 'destination' | 'scheduledDeparture' | 'scheduledArrival'>,
  timeline: Timeline,
): boolean | null {
  const { origin, destination, scheduledDeparture, scheduledArrival } = flight;
  const reports = [
    ...timeline.observationsAt(origin, scheduledDeparture - WINDOW, scheduledDeparture),
    ...timeline.observationsAt(destination, scheduledArrival - WINDOW, scheduledArrival),
  ];
  return reports.length === 0 ? null : reports.every(isCalm);
}
