import { FeatureBuilder } from '../../aviation/features/feature-builder.js';
import { FEATURE_GROUPS, type FeatureColumn } from '../../aviation/features/feature.js';
import { ScheduleProfiler } from '../../aviation/features/schedule-profile.js';
import { MAX_WEATHER_DEPTH_HOURS } from '../../aviation/timeline/timeline.js';

/** In `pattern`, `*` stands for any text. */
export function matchesName(pattern: string, name: string): boolean {
  const [first = '', ...others] = pattern.split('*');
  const last = others.pop();
  if (last === undefined) return name === pattern;
  const end = others.reduce((from, part) => {
    const at = name.indexOf(part, from);
    return at < 0 ? Infinity : at + part.length;
  }, first.length);
  return name.startsWith(first) && name.endsWith(last) && end <= name.length - last.length;
}

/** A pattern that names a retired feature also means the one that replaces it. */
export function matchesColumn(pattern: string, { name, replaces }: FeatureColumn): boolean {
  return matchesName(pattern, name) || (replaces !== undefined && matchesName(pattern, replaces));
}

/** The names of all the features that any experiment can name. */
export function featureNames(): string[] {
  const settings = {
    groups: FEATURE_GROUPS,
    timing: 'live',
    weatherOriginDepthHours: MAX_WEATHER_DEPTH_HOURS,
    weatherDestinationDepthHours: MAX_WEATHER_DEPTH_HOURS,
  } as const;
  return FeatureBuilder.withRetired(settings, new ScheduleProfiler().finish()).columns.map(
    ({ name }) => name,
  );
}
