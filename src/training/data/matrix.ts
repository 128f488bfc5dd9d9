import { createHash } from 'node:crypto';
import { FeatureBuilder, type StoredFeatures } from '../../aviation/features/feature-builder.js';
import type { FeatureSettings } from '../../aviation/features/feature.js';
import { ScheduleProfiler } from '../../aviation/features/schedule-profile.js';
import { DAY, HOUR } from '../../aviation/instant.js';
import { countUpTo } from '../../common/sorted.js';
import { type ColumnSpec, createDataset, type Dataset, type Rows, sharedIntegers } from '../../ml/index.js';
import { ConflictError } from '../../platform/errors.js';
import type { Experiment } from '../experiments/experiment.js';
import { matchesColumn } from '../experiments/feature-names.js';
import type { Journal } from '../runs/journal.js';
import type { FlightTable } from './flight-table.js';
import type { RowBlock, RunHistory } from './run-history.js';

/** Rows of several blocks of flights, one block after another. The first block is the training set. */
export interface Matrix {
  dataset: Dataset;
  features: StoredFeatures;
  /** The flight of each row. */
  flights: Rows;
}

/** A day of operations starts in the night of the Americas, so that an evening's delays stay in one day. */
const DAY_STARTS_AT = 8 * HOUR;

function settingsOf({ features }: Experiment): FeatureSettings {
  const { groups, timing, weatherOriginDepthHours, weatherDestinationDepthHours } = features;
  return { groups, timing, weatherOriginDepthHours, weatherDestinationDepthHours };
}

export function columnsOf(experiment: Experiment): ColumnSpec[] {
  return FeatureBuilder.forTraining(settingsOf(experiment), new ScheduleProfiler().finish()).columns;
}

export function trainingBuilder(
  experiment: Experiment,
  table: FlightTable,
  development: Rows,
): FeatureBuilder {
  const profiler = new ScheduleProfiler();
  for (const flight of development) profiler.add(table.planned(flight));
  return FeatureBuilder.forTraining(settingsOf(experiment), profiler.finish());
}

/** The columns that `features.minHistoryDays` keeps from the learner. Drift reports still watch them. */
export function columnsLackingHistory(
  { features }: Experiment,
  { dataset, features: stored }: Matrix,
  trainingRows: number,
  journal: Journal,
): string[] {
  const days = new Set(dataset.periods!.subarray(0, trainingRows)).size;
  const patterns = Object.keys(features.minHistoryDays).filter(
    (pattern) => days < features.minHistoryDays[pattern]!,
  );
  if (patterns.length > 0)
    journal.note(
      `With ${days} days to learn from, features.minHistoryDays leaves out ${patterns.join(', ')}.`,
    );
  return FeatureBuilder.restore(stored)
    .columns.filter((column) => patterns.some((pattern) => matchesColumn(pattern, column)))
    .map(({ name }) => name);
}

export async function buildMatrix(
  { history, table, builder }: { history: RunHistory; table: FlightTable; builder: FeatureBuilder },
  blocks: RowBlock[],
  journal: Journal,
  onBatch: (count: number) => void,
): Promise<Matrix> {
  const offsets = [0];
  for (const { flights } of blocks) offsets.push(offsets.at(-1)! + flights.length);
  const rowCount = offsets.at(-1)!;
  const flights = new Int32Array(rowCount);
  blocks.forEach((block, index) => flights.set(block.flights, offsets[index]));
  const columns = builder.columns.map(({ name, kind }) => ({ name, kind }));
  const dataset = { ...createDataset(columns, rowCount), periods: sharedIntegers(rowCount) };
  flights.forEach((flight, row) => {
    dataset.labels[row] = table.labels[flight]!;
    dataset.periods[row] = Math.floor((table.departures[flight]! - DAY_STARTS_AT) / DAY);
  });
  for await (const { block, start, count, rows } of history.featureRows(table, blocks, builder)) {
    const [offset, width] = [offsets[block]! + start, columns.length];
    dataset.values.forEach((values, column) => {
      for (let i = 0; i < count; i++) values[offset + i] = rows[i * width + column]!;
    });
    onBatch(count);
  }
  return { ...withoutEmptyColumns(dataset, builder, offsets[1]!, journal), flights };
}

/** A model must not ask for an input that it never saw, such as a forecast where none was stored. */
function withoutEmptyColumns(
  dataset: Dataset,
  builder: FeatureBuilder,
  trainingRows: number,
  journal: Journal,
) {
  const isKept = dataset.values.map((values) => !values.subarray(0, trainingRows).every(Number.isNaN));
  const kept = <Item>(items: readonly Item[]) => items.filter((_, column) => isKept[column]);
  const { stored, settings } = builder;
  const groups = settings.groups.filter((name) => kept(builder.columns).some(({ group }) => group === name));
  if (groups.length === 0)
    throw new ConflictError(
      `The data has nothing for features.groups ${settings.groups.join(', ')}`,
      'features.groups',
    );
  for (const name of settings.groups) {
    const wasAskedFor = builder.columns.some(({ group }) => group === name);
    if (wasAskedFor && !groups.includes(name))
      journal.note(`The group ${name} is left out: the data has nothing for it.`);
  }
  return {
    dataset: { ...dataset, columns: kept(dataset.columns), values: kept(dataset.values) },
    features: { ...stored, settings: { ...settings, groups }, columns: kept(stored.columns) },
  };
}

/** The matrix rows of `flights`, all of which are in `block`. The block's first flight is at row `offset`. */
export function rowsOf(flights: Rows, block: Rows, offset = 0): Rows {
  return flights.map((flight) => offset + countUpTo(block, flight) - 1);
}

export function fingerprintOf({ columns, labels, values }: Dataset): string {
  const hash = createHash('sha256').update(JSON.stringify(columns)).update(labels);
  const copy = new Float32Array(labels.length);
  for (const column of values) {
    // NaN has many bit patterns, so it is hashed as Infinity.
    for (let row = 0; row < copy.length; row++)
      copy[row] = Number.isNaN(column[row]) ? Infinity : column[row]!;
    hash.update(copy);
  }
  return hash.digest('hex');
}
