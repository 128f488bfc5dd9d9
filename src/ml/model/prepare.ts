import {
  countPositives,
  type Dataset,
  labelsOf,
  rawRows,
  type Rows,
  sharedIntegers,
  UnfitDataError,
} from '../dataset.js';
import { FAMILY_OF } from '../hyperparameters.js';
import { deriveSeed } from '../random.js';
import type { Team } from '../threads/team.js';
import type { TrainingMatrix, ValidationSet } from '../training-matrix.js';
import { fitPreprocessor } from '../transforms/fit-preprocessor.js';
import { DEFAULT_TRANSFORMS, type Transforms } from '../transforms/options.js';
import { Preprocessor, validRows } from '../transforms/preprocessor.js';
import { type Balance, trainingWeights, undersample } from '../validation/balance.js';
import { splitRows } from '../validation/splits.js';
import type { FitSpec } from './model.js';

/** Under early stopping, the share of the rows that is fitted. The rest, the latest, are the validation set. */
const EARLY_STOPPING_RATIO = 0.9;

export interface Prepared {
  preprocessor: Preprocessor;
  matrix: TrainingMatrix;
  validation?: ValidationSet;
}

/** All that comes before the learner: checks, skipping, balancing and transforms. */
export async function prepare(
  team: Team,
  dataset: Dataset,
  trainRows: Rows,
  spec: FitSpec,
  columns = dataset.columns.flatMap(({ name }, column) => (spec.unusedColumns?.includes(name) ? [] : column)),
): Promise<Prepared> {
  const { modelType, balance, seed } = spec;
  const transforms = transformsOf(spec);
  checkRows(dataset, trainRows);
  const checks = columns
    .filter((column) => dataset.columns[column]!.kind === 'category')
    .map((column) => ({ column, isValid: (code: number) => code >= 0 }))
    // A column with no value at all is dropped, so it rules out no row.
    .filter(({ column, isValid }) => trainRows.some((row) => isValid(dataset.values[column]![row]!)));
  const usable = validRows(dataset, trainRows, transforms.handleInvalid, checks);

  const split = spec.hyperparameters?.earlyStoppingRounds
    ? splitRows(dataset, usable, { method: 'time', trainRatio: EARLY_STOPPING_RATIO, seed })
    : undefined;
  const rows = split?.train ?? usable;
  const positives = countPositives(dataset.labels, rows);
  if (positives === 0 || positives === rows.length) {
    throw new UnfitDataError(
      `A fit needs both classes, but ${positives} of its ${rows.length} rows are positive.`,
    );
  }

  const balanced = balancedRows(dataset, rows, balance, deriveSeed(seed, -1));
  const fitRows = sharedIntegers(balanced.length);
  fitRows.set(balanced);
  const isLinear = FAMILY_OF[modelType] === 'linear';
  const fitted = await fitPreprocessor(team, { dataset, rows, fitRows, columns, transforms, isLinear, seed });
  const preprocessor = new Preprocessor(fitted.preprocessor);
  const matrix = {
    columns: fitted.columns,
    labels: labelsOf(dataset, fitRows),
    weights: trainingWeights(dataset, fitRows, balance),
  };
  if (!split?.test.length) return { preprocessor, matrix };

  const validationRows = balancedRows(dataset, split.test, balance, deriveSeed(seed, -2));
  const validation = {
    inputs: preprocessor.apply(rawRows(dataset, validationRows)),
    labels: labelsOf(dataset, validationRows),
    weights: trainingWeights(dataset, validationRows, balance),
  };
  return { preprocessor, matrix, validation };
}

export function transformsOf({ transforms = {} }: Pick<FitSpec, 'transforms'>): Transforms {
  const given = Object.entries<unknown>(transforms).filter(([, value]) => value != null);
  return { ...DEFAULT_TRANSFORMS, ...Object.fromEntries(given) };
}

function balancedRows({ labels }: Dataset, rows: Rows, balance: Balance | undefined, seed: number): Rows {
  return balance?.method === 'undersample' ? undersample(labels, rows, seed, balance.positiveShare) : rows;
}

/** The kernels check nothing, so a bad label or weight would silently give a wrong model. */
function checkRows({ columns, values, labels, weights, rowCount }: Dataset, rows: Rows): void {
  const short = columns.find((_, column) => (values[column]?.length ?? 0) < rowCount);
  if (short) throw new UnfitDataError(`Column ${short.name} has fewer than ${rowCount} values.`);
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i]!;
    if (row < 0 || row >= rowCount) throw new UnfitDataError(`There is no row ${row} among ${rowCount}.`);
    if (!(labels[row]! <= 1))
      throw new UnfitDataError(`Row ${row} has the label ${labels[row]}, not 0 or 1.`);
    if (weights && !(weights[row]! > 0 && weights[row]! < Infinity)) {
      throw new UnfitDataError(`Row ${row} has the weight ${weights[row]}, not a positive number.`);
    }
  }
}
