import type { Period } from '../instant.js';
import type { Conditions, ForecastPeriod } from './report.js';

/** An FM, BECMG, TEMPO or PROB group of a TAF. An FM group (`from`) takes effect at once: its `to` is its `from`. */
export interface ChangeGroup extends Period {
  kind: 'from' | 'becoming' | 'temporary';
  probabilityPercent: number | null;
  conditions: Conditions;
}

/** Prevailing periods in order of time, then temporary ones, all cut to the forecast's validity. */
export function periodsOf(validity: Period, initial: Conditions, changes: ChangeGroup[]): ForecastPeriod[] {
  const periods: ForecastPeriod[] = [];
  const add = (period: ForecastPeriod): void => {
    const from = Math.max(period.from, validity.from);
    const to = Math.min(period.to, validity.to);
    if (from < to) periods.push({ ...period, from, to });
  };

  let conditions = complete(initial);
  let since = validity.from;
  const lasting = changes.filter(({ kind }) => kind !== 'temporary').sort((a, b) => a.to - b.to);
  for (const change of lasting) {
    add({ kind: 'prevailing', from: since, to: change.to, probabilityPercent: null, ...conditions });
    conditions =
      change.kind === 'from' ? complete(change.conditions) : changed(conditions, change.conditions);
    since = change.to;
  }
  add({ kind: 'prevailing', from: since, to: validity.to, probabilityPercent: null, ...conditions });

  for (const { kind, from, to, probabilityPercent, conditions: temporary } of changes) {
    if (kind !== 'from') add({ kind: 'temporary', from, to, probabilityPercent, ...temporary });
  }
  return periods;
}

/** The opening and FM groups describe all conditions, so one that names no weather forecasts none. */
function complete(conditions: Conditions): Conditions {
  return { ...conditions, weatherCodes: conditions.weatherCodes ?? '' };
}

/** Wind and sky each change as a whole: a new wind without gusts ends the gusts. */
function changed(before: Conditions, change: Conditions): Conditions {
  const { windKnots, gustKnots, windDirectionDegrees } = change.windKnots === null ? before : change;
  const { skyCover, cloudBaseFeet, ceilingFeet } = change.skyCover === null ? before : change;
  return {
    windKnots,
    gustKnots,
    windDirectionDegrees,
    visibilityMiles: change.visibilityMiles ?? before.visibilityMiles,
    skyCover,
    cloudBaseFeet,
    ceilingFeet,
    weatherCodes: change.weatherCodes ?? before.weatherCodes,
  };
}
