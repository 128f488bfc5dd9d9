import { parse } from 'yaml';
import { gridSize, hyperparameterProblem } from '../../ml/index.js';
import { type FieldProblem, InputError, messageOf } from '../../platform/errors.js';
import { checkShape } from '../../platform/http/shape.js';
import { refuseProblems, validated } from '../../platform/http/validation.js';
import { requestedPeriod, searchesGrid } from './choices.js';
import { Experiment, EXPERIMENT_SCHEMA } from './experiment.js';
import { featureNames, matchesName } from './feature-names.js';
import { checkYamlSize, EXPERIMENT_LIMITS } from './limits.js';
import { isSection, type Section, unknownKeys } from './unknown-keys.js';

const MAX_GRID_POINTS = 200;

/** Values by their dotted keys, such as `label.thresholdMinutes`. Null restores the default. */
export type Overrides = Record<string, unknown>;

/** Reads YAML, and so JSON too. */
export function parseDocument(text: string): unknown {
  checkYamlSize(text);
  return parseStoredDocument(text);
}

/** For text that was accepted once, perhaps by a release with no limit on its length. */
export function parseStoredDocument(text: string): unknown {
  // The library makes an Error for each of perhaps thousands of faults, and their stack traces take the most time.
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return parse(text, { merge: true, logLevel: 'error' });
  } catch (error) {
    throw new InputError(`This is not valid YAML or JSON: ${messageOf(error).trimEnd()}`);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The experiment with every default filled in, or a refusal that names each wrong key. */
export function checkedExperiment(document: unknown, overrides: Overrides = {}): Experiment {
  if (!isSection(document))
    throw new InputError('An experiment must be a set of keys, such as name, label, model and train');
  checkShape(document, EXPERIMENT_LIMITS, 'experiment');
  checkShape(overrides, EXPERIMENT_LIMITS, 'experiment');
  const keys = Object.entries(overrides).reduce(
    (section, [path, value]) => withValue(section, path.split('.'), value),
    { ...document },
  );
  // Editors find the schema by this key.
  delete keys.$schema;
  refuseProblems(unknownKeys(keys, EXPERIMENT_SCHEMA));
  const experiment = validated(Experiment, withoutNulls(keys));
  experiment.features.groups = [...new Set(experiment.features.groups)];
  refuseProblems([
    ...hyperparameterProblems(experiment),
    ...historyProblems(experiment),
    ...contradictions(experiment),
  ]);
  const { name, ...others } = JSON.parse(JSON.stringify(experiment)) as Experiment;
  return { name, ...others };
}

function withValue(section: Section, [key, ...rest]: string[], value: unknown): Section {
  const inner = section[key!];
  const changed = rest.length === 0 ? value : withValue(isSection(inner) ? inner : {}, rest, value);
  return { ...section, [key!]: changed };
}

/** In YAML, a key with nothing after it is null. */
function withoutNulls(section: Section): Section {
  return Object.fromEntries(
    Object.entries(section)
      .filter(([, value]) => value !== null && value !== undefined)
      .map(([key, value]) => [key, isSection(value) ? withoutNulls(value) : value]),
  );
}

const problem = (field: string, words: string) => ({ field, message: `${field} ${words}` });

function hyperparameterProblems(experiment: Experiment): FieldProblem[] {
  const { modelType, hyperparameters } = experiment.model;
  const problems = Object.entries<unknown>(hyperparameters).flatMap(([name, given]) => {
    const values = [given].flat();
    const words =
      values.length === 0
        ? 'must not be an empty list'
        : values.map((value) => hyperparameterProblem(modelType, name, value)).find(Boolean);
    return words ? [problem(`model.hyperparameters.${name}`, words)] : [];
  });
  const points = searchesGrid(experiment) ? gridSize(hyperparameters) : 1;
  if (points <= MAX_GRID_POINTS) return problems;
  const words = `makes a grid of ${points} points, and the limit is ${MAX_GRID_POINTS}`;
  return [...problems, problem('model.hyperparameters', words)];
}

function historyProblems({ features }: Experiment): FieldProblem[] {
  const entries = Object.entries(features.minHistoryDays);
  const names = entries.length > 0 ? featureNames() : [];
  return entries.flatMap(([pattern, days]) => {
    const field = `features.minHistoryDays.${pattern}`;
    if (!names.some((name) => matchesName(pattern, name))) return problem(field, 'names no feature');
    return Number.isInteger(days) && days > 0 ? [] : problem(field, 'must be a whole number of days from 1');
  });
}

function contradictions(experiment: Experiment): FieldProblem[] {
  const { name, data, label, features, transforms } = experiment;
  const { from, to } = requestedPeriod(experiment.data);
  const { pca } = transforms;
  const checks: [isWrong: boolean, field: string, words: string][] = [
    [name === undefined, 'name', 'is missing'],
    [Number.isNaN(from), 'data.from', 'is not a date that exists'],
    [Number.isNaN(to), 'data.to', 'is not a date that exists'],
    [from >= to, 'data.to', 'must not be before data.from'],
    [
      (data.maxDelayMinutes ?? Infinity) <= label.thresholdMinutes,
      'data.maxDelayMinutes',
      'must be above label.thresholdMinutes, or no delayed flight is left',
    ],
    [
      features.leadMinutes.min > features.leadMinutes.max,
      'features.leadMinutes.min',
      'must not be above features.leadMinutes.max',
    ],
    [
      pca !== undefined && (pca.components === undefined) === (pca.explainedVariance === undefined),
      'transforms.pca',
      'takes either components or explainedVariance',
    ],
  ];
  return checks.filter(([isWrong]) => isWrong).map(([, field, words]) => problem(field, words));
}
