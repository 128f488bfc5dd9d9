import { Vocabulary } from '../../common/vocabulary.js';
import { MAX_WEATHER_DEPTH_HOURS, type Timeline } from '../timeline/timeline.js';
import { MAX_LEAD_MINUTES, SCHEDULE_ONLY } from './availability.js';
import { FeatureContext } from './context.js';
import type { FeatureColumn, FeatureGroup, FeatureSet, FeatureSettings } from './feature.js';
import { aircraftFeatures } from './groups/aircraft.js';
import { historyFeatures } from './groups/history.js';
import { networkFeatures } from './groups/network.js';
import { scheduleFeatures } from './groups/schedule.js';
import { weatherFeatures } from './groups/weather.js';
import { type FeatureQuery, leadMinutesOf } from './query.js';
import { type FeatureStep, RowWriter } from './row-writer.js';
import { ScheduleProfile, type StoredScheduleProfile } from './schedule-profile.js';

const GROUPS: Record<FeatureGroup, (settings: FeatureSettings) => FeatureSet[]> = {
  schedule: scheduleFeatures,
  weather: weatherFeatures,
  history: historyFeatures,
  network: networkFeatures,
  aircraft: aircraftFeatures,
};

/** All that a model must keep to build its rows again. Columns go by name, so later releases may add features. */
export interface StoredFeatures {
  settings: FeatureSettings;
  columns: string[];
  vocabularies: Record<string, string[]>;
  profile: StoredScheduleProfile;
}

export interface BuiltColumn extends FeatureColumn {
  group: FeatureGroup;
  /** For `category` and `rate` columns. */
  vocabulary: Vocabulary | undefined;
}

/** The one feature function: training, backtests and requests all build their rows here. */
export class FeatureBuilder {
  readonly columns: BuiltColumn[] = [];
  private readonly steps: FeatureStep[] = [];
  /** Made on first use, since its caches are large and many builders are only asked for their columns. */
  private writer?: RowWriter;

  private constructor(
    readonly settings: FeatureSettings,
    readonly profile: ScheduleProfile,
    stored?: StoredFeatures,
    withRetired = stored !== undefined,
  ) {
    for (const group of settings.groups) {
      for (const set of GROUPS[group](settings)) {
        if (set.isRetired && !withRetired) continue;
        const outputs = set.features.flatMap((feature) => {
          const column = stored ? stored.columns.indexOf(feature.name) : this.columns.length;
          if (column < 0) return [];
          const keys = stored?.vocabularies[feature.name] ?? [];
          const vocabulary = feature.kind === 'numeric' ? undefined : new Vocabulary(keys, !stored);
          this.columns[column] = { ...feature, group, vocabulary };
          return { feature, column, vocabulary };
        });
        if (outputs.length > 0) this.steps.push({ set, outputs });
      }
    }
    const unknown = stored?.columns.filter((_, column) => !this.columns[column]) ?? [];
    if (unknown.length > 0)
      throw new Error(`The model uses features that this release lacks: ${unknown.join(', ')}`);
  }

  /** A builder with every current feature of the groups, whose vocabularies grow with each new key. */
  static forTraining(settings: FeatureSettings, profile: ScheduleProfile): FeatureBuilder {
    return new FeatureBuilder(settings, profile);
  }

  /** Like `forTraining`, with the retired features too. */
  static withRetired(settings: FeatureSettings, profile: ScheduleProfile): FeatureBuilder {
    return new FeatureBuilder(settings, profile, undefined, true);
  }

  static restore(stored: StoredFeatures): FeatureBuilder {
    const { groups, weatherOriginDepthHours, weatherDestinationDepthHours } = stored.settings;
    const isDepth = (hours: number) =>
      Number.isInteger(hours) && hours >= 0 && hours <= MAX_WEATHER_DEPTH_HOURS;
    if (![weatherOriginDepthHours, weatherDestinationDepthHours].every(isDepth))
      throw new Error(`The model's hours of weather are not from 0 to ${MAX_WEATHER_DEPTH_HOURS}`);
    if (new Set(groups).size < groups.length) throw new Error('The model names a group of features twice');
    return new FeatureBuilder(stored.settings, new ScheduleProfile(stored.profile), stored);
  }

  get stored(): StoredFeatures {
    const keyed = this.columns.flatMap(({ name, vocabulary }) =>
      vocabulary ? [[name, vocabulary.keys] as const] : [],
    );
    return {
      settings: this.settings,
      columns: this.columns.map(({ name }) => name),
      vocabularies: Object.fromEntries(keyed),
      profile: this.profile.stored,
    };
  }

  /** Whether the timeline must hold flights as well as weather. */
  get readsFlights(): boolean {
    return this.settings.groups.some((group) => group === 'network' || group === 'aircraft');
  }

  /** Writes one value for each column into `rows`, from `offset` on. NaN is missing. */
  write(query: FeatureQuery, timeline: Timeline, rows: Float32Array, offset = 0): void {
    this.writer ??= new RowWriter(this.steps);
    const carrier = this.profile.spellingOf(query.carrier);
    const asLearnt = carrier === query.carrier ? query : { ...query, carrier };
    this.writer.write(new FeatureContext(withinHorizon(asLearnt), timeline, this.profile), rows, offset);
  }
}

/** Withholds the live inputs from a query that is too far ahead for them to say anything about the flight. */
export function withinHorizon(query: FeatureQuery): FeatureQuery {
  return leadMinutesOf(query) > MAX_LEAD_MINUTES ? { ...query, availability: SCHEDULE_ONLY } : query;
}
