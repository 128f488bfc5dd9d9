import { DAY } from '../../aviation/instant.js';
import { foldOf, type Rows, type Split, undersample } from '../../ml/index.js';
import type { Experiment } from '../experiments/experiment.js';
import type { Journal } from '../runs/journal.js';
import type { FlightTable } from './flight-table.js';
import { sample, seedFor } from './seeds.js';
import { type FlightSplit, knownInTime, requireBothClasses } from './split.js';

/** Ascending. No flight of `train` is in the other two. */
export interface Fold {
  train: Rows;
  /** Drawn as training rows are, over all lead times and outages. */
  calibration: Rows;
  /** On the hold-out's footing: its lead time, all inputs and its mix of classes. */
  validation: Rows;
}

/** Over all folds together, for calibration and again for validation. More would only cost time and memory. */
const MAX_TESTED_FLIGHTS = 150_000;

/** Of ascending lists. */
export function union(lists: readonly Rows[]): Rows {
  const all = new Int32Array(lists.reduce((length, list) => length + list.length, 0));
  lists.reduce((offset, list) => (all.set(list, offset), offset + list.length), 0);
  return all.sort().filter((flight, i) => flight !== all[i - 1]);
}

function intersection(some: Rows, others: Rows): Rows {
  let next = 0;
  return some.filter((flight) => {
    while (others[next]! < flight) next++;
    return others[next] === flight;
  });
}

/** Development flights with the hold-out's mix of classes. */
function likeHoldout(experiment: Experiment, table: FlightTable, split: FlightSplit): Rows {
  const { balance, balanceHoldout, positiveShare } = experiment.train;
  if (balanceHoldout === (balance === 'undersample')) return split.training;
  if (!balanceHoldout) return split.development;
  return undersample(table.labels, split.training, seedFor(experiment, 'balance'), positiveShare);
}

type DayOf = (flight: number) => number;

/**
 * Folds that only calibrate need not run forward. Calibrating on the latest days alone would build their weather or
 * season into every probability, on top of what the final fit learns from the same days.
 */
function alternateDays(flights: Rows, dayOf: DayOf, parity: number): Split {
  const isTested = (flight: number) => dayOf(flight) % 2 === parity;
  return { train: flights.filter((flight) => !isTested(flight)), test: flights.filter(isTested) };
}

function spansAlternateDays(flights: Rows, dayOf: DayOf): boolean {
  const days = [...new Set(flights.map(dayOf))];
  return [0, 1].every((parity) => days.filter((day) => day % 2 === parity).length >= 2);
}

/** Folds of flights rather than rows, since a flight may have both a training row and a validation row. */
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
    likeHoldout(experiment, table, split),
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
      train: byDays ? fitted : knownInTime(experiment, table, { train: fitted, test }, journal),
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
