import { Transform } from 'class-transformer';
import { ArrayNotEmpty, IsArray, IsIn, IsObject, IsString, Matches, MaxLength } from 'class-validator';
import { JSONSchema } from 'class-validator-jsonschema';
import { MAX_LEAD_MINUTES } from '../../aviation/features/availability.js';
import { FEATURE_GROUPS, type FeatureGroup } from '../../aviation/features/feature.js';
import { LABEL_RULES, type LabelRule } from '../../aviation/labels/labels.js';
import { MAX_WEATHER_DEPTH_HOURS } from '../../aviation/timeline/timeline.js';
import {
  type Balance,
  BALANCE_METHODS,
  DEFAULT_TRANSFORMS,
  EVALUATION_METRICS,
  type EvaluationMetric,
  type Grid,
  HANDLE_INVALID,
  HYPERPARAMETER_RANGES,
  MODEL_TYPE_ALIASES,
  MODEL_TYPES,
  type ModelType,
  RATE_MODES,
  SCALINGS,
  SPLIT_METHODS,
  type SplitMethod,
  type Transforms,
} from '../../ml/index.js';
import { ChoiceKey, FlagKey, Key, NumberKey, schemaOf, SectionKey, WholeKey } from './keys.js';
import { EXPERIMENT_LIMITS } from './limits.js';

export const EXPERIMENT_NAME = /^[A-Za-z0-9][A-Za-z0-9._-]{0,62}$/;

const DateKey = (description: string) =>
  Key(
    description,
    Matches(/^\d{4}-\d\d-\d\d(T.+)?$/, { message: '$property must be a date such as 2024-09-01' }),
  );

const Aliases = (aliases: Record<string, string>) =>
  Transform(({ value }: { value: unknown }) =>
    typeof value === 'string' && Object.hasOwn(aliases, value) ? aliases[value] : value,
  );

class DataSection {
  @DateKey('Use flights scheduled to depart on or after this date or instant, in UTC.')
  from?: string;

  @DateKey('Use flights scheduled to depart on or before this date, or before this instant, in UTC.')
  to?: string;

  @WholeKey(1, 36_500, 'Use only this many days, up to the last flight that has arrived.')
  recentDays?: number;

  @WholeKey(100, 1e9, 'Most flights for development and hold-out together, drawn after balancing.')
  maxRows?: number;

  @WholeKey(1, 10_000, 'Drop flights that arrived this late or later.')
  maxDelayMinutes?: number;

  @FlagKey('Drop flights with calm weather at both ends.')
  dropCalm = false;
}

class LabelSection {
  @Aliases({ d4: 'any' })
  @ChoiceKey([...LABEL_RULES, 'd4'], 'Which late flights count as delayed. d4 is any.')
  rule: LabelRule = 'any';

  @WholeKey(1, 1440, 'The least delay that counts.')
  thresholdMinutes = 15;

  @ChoiceKey(['keep', 'drop'], 'Late flights that the rule does not count are kept as on time, or dropped.')
  otherDelays: 'keep' | 'drop' = 'keep';
}

class LeadRange {
  @WholeKey(0, MAX_LEAD_MINUTES, 'The shortest lead time.')
  min = 0;

  @WholeKey(0, MAX_LEAD_MINUTES, 'The longest lead time.')
  max = MAX_LEAD_MINUTES;
}

class FeaturesSection {
  @ChoiceKey(['live', 'hindsight'], 'live uses what was known ahead; hindsight, weather up to the arrival.')
  timing: 'live' | 'hindsight' = 'live';

  @SectionKey(LeadRange, 'Under live timing, each training row looks at its flight from this far ahead.')
  leadMinutes = new LeadRange();

  @NumberKey(0, 1, 'The share of those rows that look from about train.evaluationLeadMinutes ahead.')
  evaluationLeadShare = 0;

  @FlagKey('Under live timing, blank live inputs of some training rows, as when a feed is down.')
  simulateOutages = true;

  @Key(
    'Groups of features. One that the data lacks is left out, with a note.',
    IsArray({ message: '$property must be a list' }),
    ArrayNotEmpty(),
    IsIn(FEATURE_GROUPS, { each: true, message: `$property may hold only ${FEATURE_GROUPS.join(', ')}` }),
  )
  groups: FeatureGroup[] = [...FEATURE_GROUPS];

  @Key(
    'Days by feature name, in which * stands for any text. With fewer days to learn from, the feature is left out.',
    IsObject({ message: '$property must be a section of feature names and days' }),
    JSONSchema({ additionalProperties: { type: 'integer', minimum: 1 } }) as PropertyDecorator,
  )
  minHistoryDays: Record<string, number> = {};

  @WholeKey(0, MAX_WEATHER_DEPTH_HOURS, 'Hours of weather at the origin.')
  weatherOriginDepthHours = 3;

  @WholeKey(0, MAX_WEATHER_DEPTH_HOURS, 'Hours of weather at the destination.')
  weatherDestinationDepthHours = 3;
}

class PcaSection {
  @WholeKey(1, 1000, 'Keep this many components.')
  components?: number;

  @NumberKey(0.01, 1, 'Keep enough components to explain this share of the variance.')
  explainedVariance?: number;
}

class TransformsSection {
  @WholeKey(0, 255, 'A numeric column with at most this many values counts as categorical.')
  maxCategories = DEFAULT_TRANSFORMS.maxCategories;

  @ChoiceKey(HANDLE_INVALID, 'An unseen or missing category is kept, has its row skipped, or is an error.')
  handleInvalid: Transforms['handleInvalid'] = DEFAULT_TRANSFORMS.handleInvalid;

  @ChoiceKey(SCALINGS, 'auto is standard for logistic regression and PCA, and otherwise none.')
  scaling: Transforms['scaling'] = DEFAULT_TRANSFORMS.scaling;

  @SectionKey(PcaSection, 'Replace numeric features by principal components. Give one of the two keys.')
  pca?: PcaSection;

  @WholeKey(1, 10_000, 'Fit again on this many of the most important features.')
  keepTop?: number;

  @ChoiceKey(RATE_MODES, "A training row's history rates come from the other folds, or from earlier days.")
  rateMode: Transforms['rateMode'] = DEFAULT_TRANSFORMS.rateMode;

  @NumberKey(0, 1e6, 'Flights at the overall delay rate that are added to each history rate.')
  rateSmoothing = DEFAULT_TRANSFORMS.rateSmoothing;
}

const valuesOrLists = Object.entries(HYPERPARAMETER_RANGES).map(([name, { description, ...range }]) => [
  name,
  { description, anyOf: [range, { type: 'array', minItems: 1, items: range }] },
]);

class ModelSection {
  @Aliases(MODEL_TYPE_ALIASES)
  @ChoiceKey([...MODEL_TYPES, ...Object.keys(MODEL_TYPE_ALIASES)], 'The learner.')
  modelType: ModelType = 'xgboost';

  @JSONSchema((schema) => ({
    ...schema,
    description: 'A value for each, or a list of values to search.',
    additionalProperties: false,
    properties: Object.fromEntries(valuesOrLists) as typeof schema.properties,
  }))
  @IsObject({ message: '$property must be a section with keys of its own' })
  hyperparameters: Grid = {};
}

class CrossValidationSection {
  @WholeKey(1, 20, 'Folds, which chain forward under a time split. 1 is a single validation split.')
  numFolds = 5;

  @NumberKey(0.05, 0.5, 'Share of the development set in a single validation split, also under fast.')
  validationRatio = 0.2;
}

class GridSearchSection {
  @FlagKey('Try every combination of listed values. Otherwise the first of each list is used.')
  enabled = true;

  @ChoiceKey(EVALUATION_METRICS, 'What chooses the winner.')
  evaluationMetric: EvaluationMetric = 'auc';
}

class TrainSection {
  @ChoiceKey(SPLIT_METHODS, 'How the hold-out and the folds are chosen.')
  split: SplitMethod = 'time';

  @NumberKey(0.05, 0.99, 'Share of flights for development. The rest are the hold-out.')
  trainRatio = 0.8;

  @ChoiceKey(BALANCE_METHODS, 'How training evens out the classes.')
  balance: Balance['method'] = 'none';

  @NumberKey(0.01, 0.99, 'The share that balancing gives to delayed flights.')
  positiveShare = 0.5;

  @FlagKey('Undersample the hold-out and the validation rows too.')
  balanceHoldout = false;

  @NumberKey(0, 1, 'Call a flight delayed from this probability on, rather than choose on validation rows.')
  decisionThreshold?: number;

  @WholeKey(0, MAX_LEAD_MINUTES, 'Under live timing, validate and test this long before departure.')
  evaluationLeadMinutes = 120;

  @WholeKey(0, 1e7, 'Most hold-out flights in the table by lead time and inputs. 0 leaves it out.')
  sliceRows = 10_000;

  @FlagKey('Skip cross-validation and the search. One extra fit serves for calibration.')
  fast = false;

  @SectionKey(CrossValidationSection, 'Validation on the development set.')
  crossValidation = new CrossValidationSection();

  @SectionKey(GridSearchSection, 'The search over listed hyperparameters.')
  gridSearch = new GridSearchSection();
}

/** All that decides a model, apart from the data. */
export class Experiment {
  static readonly shapeLimits = EXPERIMENT_LIMITS;

  @Key(
    'Also the name of its models. By default the name of the file.',
    Matches(EXPERIMENT_NAME, {
      message: '$property must be text of up to 63 letters, digits, dots, hyphens and underscores',
    }),
  )
  name!: string;

  @Key('For people.', IsString(), MaxLength(2000))
  description = '';

  @WholeKey(0, 2 ** 31 - 1, 'The same data, experiment and seed give the same model.')
  seed = 42;

  @SectionKey(DataSection, 'Which flights to use.')
  data = new DataSection();

  @SectionKey(LabelSection, 'What to predict.')
  label = new LabelSection();

  @SectionKey(FeaturesSection, 'What the model sees.')
  features = new FeaturesSection();

  @SectionKey(TransformsSection, 'Fitted on training rows only, inside each fold.')
  transforms = new TransformsSection();

  @SectionKey(ModelSection, 'The learner and its settings.')
  model = new ModelSection();

  @SectionKey(TrainSection, 'Splitting, balancing and validation.')
  train = new TrainSection();
}

export const EXPERIMENT_SCHEMA = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'Flightcast experiment',
  ...schemaOf(Experiment),
};
