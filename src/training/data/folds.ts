import { DAY } from '../../aviation/instant.js';
import { foldOf, type Rows, type Split, undersample } from '../../ml/index.js';
import type { Experiment } from '../experiments/experiment.js';
import type { Journal } from '../runs/journal.js';
import type { FlightTable } from './flight-table.js';
import { sample, seedFor } from './seeds.js';
import { type FlightSplit, purgeUnknownLabels, requireBothClasses } from './split.js';

/** One fold of cross-validation. Each list is ascending, and no flight of `train` is in the other two. */
export interface Fold {
  train: Rows;
  /** Test flights that are scored as training rows are built: at random lead times, with simulated outages. */
  calibration: Rows;
  /** Test flights that are scored as the hold-out is: at its lead time, with all inputs and its mix of classes. */
  validation: Rows;
}

/** The most calibration flights, and the most validation flights, of all folds together. More would add little. */
const MAX_TESTED_FLIGHTS = 150_000;

/** The flights that are in any of the lists, ascending and each once. */
export function union(lists: readonly Rows[]): Rows {
  const all = new Int32Array(lists.reduce((length, list) => length + list.length, 0));
  let offset = 0;
  for (const list of lists) {
    all.set(list, offset);
    offset += list.length;
  }
  return all.sort().filter((flight, i) => flight !== all[i - 1]);
}

/** Both lists must be ascending. */
function intersection(some: Rows, others: Rows): Rows {
  let next = 0;
  return some.filter((flight) => {
    while (others[next]! < flight) next++;
    return others[next] === flight;
  });
}

/** Development flights with the hold-out's mix of classes. */
function withHoldoutClassMix(experiment: Experiment, table: FlightTable, split: FlightSplit): Rows {
  const { balance, balanceHoldout, positiveShare } = experiment.train;
  if (balanceHoldout === (balance === 'undersample')) return split.training;
  if (!balanceHoldout) return split.development;
  return undersample(table.labels, split.training, seedFor(experiment, 'balance'), positiveShare);
}

type DayOf = (flight: number) => number;

/**
 * Tests on the odd or the even days. Under `train.fast` the folds serve only for calibration, so they need not run
 * forward in time. Calibrating on the latest days alone would build those days' weather into every probability.
 */
function alternateDays(flights: Rows, dayOf: DayOf, parity: number): Split {
  const isTested = (flight: number) => dayOf(flight) % 2 === parity;
  return { train: flights.filter((flight) => !isTested(flight)), test: flights.filter(isTested) };
}

function spansAlternateDays(flights: Rows, dayOf: DayOf): boolean {
  const days = [...new Set(flights.map(dayOf))];
  return [0, 1].every((parity) => days.filter((day) => day % 2 === parity).length >= 2);
}

/** Folds list flights, not matrix rows, since a flight may have both a training row and a validation row. */
export function planFolds(
  experiment: Experiment,
  table: FlightTable,
  split: FlightSplit,
  journal: Journal,
): Fold[] {
  const { fast, split: method, crossValidation } = experiment.train;
  const dayOf = (flight: number) => Math.floor(table.departures[flight]! / DAY);
  const byDays = fast && method === 'time' && spansAlternateDays(split.training, dayOf);
  const numFolds = byDays ? 2 : fast ? 1 : crossValidation.numFolds;
  const { validationRatio } = crossValidation;
  const limit = MAX_TESTED_FLIGHTS / (numFolds === 1 ? validationRatio : 1);
  const forCalibration = sample(split.training, limit, seedFor(experiment, 'calibrationSample'));
  const forValidation = sample(
    withHoldoutClassMix(experiment, table, split),
    limit,
    seedFor(experiment, 'validationSample'),
  );
  const flights = union([split.training, forValidation]);
  const seed = seedFor(experiment, 'folds');
  const options = { method, numFolds, trainRatio: 1 - validationRatio, seed };
  return Array.from({ length: numFolds }, (_, index) => {
    const { train, test } = byDays
      ? alternateDays(flights, dayOf, index)
      : foldOf(table, flights, options, index);
    const fitted = intersection(train, split.training);
    const fold = {
      train: byDays ? fitted : purgeUnknownLabels(experiment, table, { train: fitted, test }, journal),
      calibration: intersection(test, forCalibration),
      validation: intersection(test, forValidation),
    };
    const name =
      fast || numFolds === 1
        ? 'the validation split'
        : `fold ${index + 1} (see train.crossValidation.numFolds)`;
    requireBothClasses(table, fold.train, 1, `The training part of ${name}`);
    for (const tested of [fold.calibration, fold.validation])
      requireBothClasses(table, tested, 1, `The test part of ${name}`);
    return fold;
  });
}
