import { MINUTE } from '../../aviation/instant.js';
import { allRows, countPositives, type Rows, type Split, splitRows, undersample } from '../../ml/index.js';
import { ConflictError } from '../../platform/errors.js';
import type { Experiment } from '../experiments/experiment.js';
import type { Journal } from '../runs/journal.js';
import type { FlightTable } from './flight-table.js';
import { sample, seedFor } from './seeds.js';
import { evaluationLeadMinutes } from './views.js';

/** Flights of the table, ascending. */
export interface FlightSplit {
  /** At its natural rate. */
  development: Rows;
  /** What balancing and `data.maxRows` leave of the development set. */
  training: Rows;
  holdout: Rows;
  naturalRate: number;
}

const MIN_TRAINING_CLASS = 10;
/** Data of only a day or two would lose too much. */
const MOST_PURGED_SHARE = 0.25;

export function requireBothClasses(table: FlightTable, flights: Rows, least: number, where: string): void {
  const delayed = countPositives(table.labels, flights);
  const onTime = flights.length - delayed;
  if (Math.min(delayed, onTime) >= least) return;
  throw new ConflictError(
    `${where} has ${delayed} delayed and ${onTime} on-time flights, and needs at least ${least} of each`,
  );
}

/** Under a time split, the training flights that had landed when the first test flight was predicted. */
export function knownInTime(
  experiment: Experiment,
  table: FlightTable,
  { train, test }: Split,
  journal: Journal,
): Rows {
  if (experiment.train.split !== 'time' || test.length === 0) return train;
  const asOf = table.departures[test[0]!]! - evaluationLeadMinutes(experiment) * MINUTE;
  const known = train.filter((flight) => table.landedAt(flight) <= asOf);
  if (known.length >= (1 - MOST_PURGED_SHARE) * train.length) return known;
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

  const narrowing = (side: string, flights: Rows) => {
    journal.count(side, flights.length);
    return (words: string, narrow: (flights: Rows) => Rows) => {
      const before = flights.length;
      flights = narrow(flights);
      if (flights.length < before) journal.count(`${side}, ${words}`, flights.length);
      return flights;
    };
  };
  const balanced = (seed: number) => (flights: Rows) =>
    undersample(table.labels, flights, seed, positiveShare);

  const narrowDevelopment = narrowing('Development', split.train);
  const development = narrowDevelopment('landed in time', () =>
    knownInTime(experiment, table, split, journal),
  );
  if (balance === 'undersample') narrowDevelopment('balanced', balanced(seedFor(experiment, 'balance')));
  const training = narrowDevelopment('sampled', (flights) =>
    sample(flights, maxRows * trainRatio, seedFor(experiment, 'trainingSample')),
  );
  const narrowHoldout = narrowing('Hold-out', split.test);
  if (balanceHoldout) narrowHoldout('balanced', balanced(seedFor(experiment, 'holdoutBalance')));
  const holdout = narrowHoldout('sampled', (flights) =>
    sample(flights, Math.round(maxRows * (1 - trainRatio)), seedFor(experiment, 'holdoutSample')),
  );

  requireBothClasses(table, training, MIN_TRAINING_CLASS, 'The development set');
  requireBothClasses(table, holdout, 1, 'The hold-out');
  const naturalRate = countPositives(table.labels, development) / development.length;
  return { development, training, holdout, naturalRate };
}
