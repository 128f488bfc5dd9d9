import { FeatureBuilder } from '../../aviation/features/feature-builder.js';
import { FEATURE_GROUPS } from '../../aviation/features/feature.js';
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

/** The names of all the features that any experiment can have. */
export function featureNames(): string[] {
  const settings = {
    groups: FEATURE_GROUPS,
    timing: 'live',
    weatherOriginDepthHours: MAX_WEATHER_DEPTH_HOURS,
    weatherDestinationDepthHours: MAX_WEATHER_DEPTH_HOURS,
  } as const;
  return FeatureBuilder.forTraining(settings, new ScheduleProfiler().finish()).columns.map(
    ({ name }) => name,
  );
}
