import { MINUTE } from '../../aviation/instant.js';
import { allRows, countPositives, type Rows, type Split, splitRows, undersample } from '../../ml/index.js';
import { ConflictError } from '../../platform/errors.js';
import type { Experiment } from '../experiments/experiment.js';
import type { Journal } from '../runs/journal.js';
import type { FlightTable } from './flight-table.js';
import { sample, seedFor } from './seeds.js';
import { evaluationLeadMinutes } from './views.js';

/** Each list holds indexes into the `FlightTable`, ascending. */
export interface FlightSplit {
  /** All flights that may be trained on, before any balancing or sampling. */
  development: Rows;
  /** What balancing and `data.maxRows` leave of the development set. */
  training: Rows;
  holdout: Rows;
  /** The share of delayed flights in `development`. */
  naturalRate: number;
}

const MIN_TRAINING_CLASS = 10;
/** Purging is skipped if it would drop more of the training flights, as with data of only a day or two. */
const MAX_PURGED_SHARE = 0.25;

export function requireBothClasses(table: FlightTable, flights: Rows, minimum: number, where: string): void {
  const delayed = countPositives(table.labels, flights);
  const onTime = flights.length - delayed;
  if (Math.min(delayed, onTime) >= minimum) return;
  throw new ConflictError(
    `${where} has ${delayed} delayed and ${onTime} on-time flights, and needs at least ${minimum} of each`,
  );
}

/** Under a time split, drops the training flights that had not yet landed when the first test flight was predicted. */
export function purgeUnknownLabels(
  experiment: Experiment,
  table: FlightTable,
  { train, test }: Split,
  journal: Journal,
): Rows {
  if (experiment.train.split !== 'time' || test.length === 0) return train;
  const asOf = table.departures[test[0]!]! - evaluationLeadMinutes(experiment) * MINUTE;
  const known = train.filter((flight) => table.landedAt(flight) <= asOf);
  if (known.length >= (1 - MAX_PURGED_SHARE) * train.length) return known;
  journal.note(
    'The data spans so little time that some training flights landed after test flights were predicted.',
  );
  return train;
}

export function splitFlights(experiment: Experiment, table: FlightTable, journal: Journal): FlightSplit {
  const { split: method, trainRatio, balance, balanceHoldout, positiveShare } = experiment.train;
  const { maxRows = Infinity } = experiment.data;
  const all = allRows(table.size);
  journal.count('Of which delayed', countPositives(table.labels, all));
  requireBothClasses(table, all, MIN_TRAINING_CLASS, 'After cleaning, the data');
  const split = splitRows(table, all, { method, trainRatio, seed: seedFor(experiment, 'split') });

  /** The journal lists a step only if it dropped flights. */
  const logged = (step: string, before: Rows, after: Rows) => {
    if (after.length < before.length) journal.count(step, after.length);
    return after;
  };

  journal.count('Development', split.train.length);
  const purged = purgeUnknownLabels(experiment, table, split, journal);
  const development = logged('Development, landed in time', split.train, purged);
  let training = development;
  if (balance === 'undersample') {
    const balanced = undersample(table.labels, training, seedFor(experiment, 'balance'), positiveShare);
    training = logged('Development, balanced', training, balanced);
  }
  const trainingSample = sample(training, maxRows * trainRatio, seedFor(experiment, 'trainingSample'));
  training = logged('Development, sampled', training, trainingSample);

  journal.count('Hold-out', split.test.length);
  let holdout = split.test;
  if (balanceHoldout) {
    const balanced = undersample(table.labels, holdout, seedFor(experiment, 'holdoutBalance'), positiveShare);
    holdout = logged('Hold-out, balanced', holdout, balanced);
  }
  const maxHoldout = Math.round(maxRows * (1 - trainRatio));
  const holdoutSample = sample(holdout, maxHoldout, seedFor(experiment, 'holdoutSample'));
  holdout = logged('Hold-out, sampled', holdout, holdoutSample);

  requireBothClasses(table, training, MIN_TRAINING_CLASS, 'The development set');
  requireBothClasses(table, holdout, 1, 'The hold-out');
  const naturalRate = countPositives(table.labels, development) / development.length;
  return { development, training, holdout, naturalRate };
}
