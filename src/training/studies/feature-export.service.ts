import { Injectable } from '@nestjs/common';
import { FeatureBuilder } from '../../aviation/features/feature-builder.js';
import type { FeatureQuery } from '../../aviation/features/query.js';
import { trainingInputs } from '../../ml/index.js';
import type { CsvValue } from '../../platform/csv.js';
import { Database } from '../../platform/database/database.js';
import { trainingBuilder } from '../data/matrix.js';
import type { RowBlock } from '../data/run-history.js';
import { evaluationView, trainingView } from '../data/views.js';
import type { Experiment } from '../experiments/experiment.js';
import { type Preparation, PreparationService, type Selection } from '../pipeline/preparation.service.js';
import { codeNamerOf } from '../reports/model-files.js';
import { Journal } from '../runs/journal.js';

export interface FeatureTable {
  columns: { name: string; type: 'text' | 'integer' | 'number' | 'instant' }[];
  batches: AsyncIterable<CsvValue[][]>;
}

interface SplitPart extends RowBlock {
  name: string;
}

const BATCH_ROWS = 1024;
const IDENTITY = ['carrier', 'flightNumber', 'origin', 'destination'];
const LEADING_COLUMNS: FeatureTable['columns'] = [
  { name: 'label', type: 'integer' },
  { name: 'split', type: 'text' },
  { name: 'scheduledDeparture', type: 'instant' },
  { name: 'asOf', type: 'instant' },
];

function splitParts({
  experiment,
  split,
}: Selection | Preparation): [development: SplitPart, holdout: SplitPart] {
  return [
    { name: 'development', flights: split.training, view: trainingView(experiment) },
    { name: 'holdout', flights: split.holdout, view: evaluationView(experiment) },
  ];
}

function leadingCells(
  { table }: Selection | Preparation,
  { name, flights, view }: SplitPart,
  row: number,
  query?: FeatureQuery,
): CsvValue[] {
  const flight = flights[row]!;
  const { scheduledDeparture, asOf } = query ?? view(table.planned(flight), flight);
  return [table.labels[flight], name, scheduledDeparture, asOf];
}

/** A short decimal that is read back as the same float32. */
function shortened(value: number): number {
  if (Number.isInteger(value) || Number.isNaN(value)) return value;
  const short = Math.round(value * 1e4) / 1e4;
  return Math.fround(short) === value ? short : value;
}

/** Categories and the keys of history rates are text, since their numbers are fitted. */
function rawTable(selection: Selection): FeatureTable {
  const { experiment, history, table, split } = selection;
  const { settings, profile } = trainingBuilder(experiment, table, split.development);
  // Programs that read the export, and stored models, may still use a retired feature.
  const builder = FeatureBuilder.withRetired(settings, profile);
  const features = builder.columns
    .map((column, index) => ({ ...column, index }))
    .filter(({ name }) => !IDENTITY.includes(name));
  async function* batches() {
    for (const part of splitParts(selection)) {
      for await (const { start, count, rows, queries } of history.featureRows(table, [part], builder)) {
        yield Array.from({ length: count }, (_, row) => {
          const { carrier, flightNumber, origin, destination } = table.planned(part.flights[start + row]!);
          const values = features.map(({ index, vocabulary }) => {
            const value = rows[row * builder.columns.length + index]!;
            return vocabulary ? vocabulary.keys[value] : shortened(value);
          });
          const identity = [carrier, flightNumber, origin.code, destination.code];
          return [...leadingCells(selection, part, start + row, queries[row]), ...identity, ...values];
        });
      }
    }
  }
  const columns = [
    ...LEADING_COLUMNS,
    ...IDENTITY.map((name) => ({ name, type: 'text' }) as const),
    ...features.map(({ name, vocabulary }) => ({ name, type: vocabulary ? 'text' : 'number' }) as const),
  ];
  return { columns, batches: batches() };
}

/** The numbers that the learner gets, with transforms that are fitted on the development rows. */
async function transformedTable(preparation: Preparation): Promise<FeatureTable> {
  const { dataset, trainingRows, holdoutRows, features } = preparation;
  const { modelType, transforms, seed, unusedColumns } = preparation.fitSpec;
  const spec = {
    modelType,
    seed,
    unusedColumns,
    transforms: { ...transforms, handleInvalid: 'keep' },
  } as const;
  const { preprocessor, inputs } = await trainingInputs(dataset, trainingRows, spec);
  const [development, holdout] = splitParts(preparation);
  async function* batches() {
    for (let start = 0; start < trainingRows.length; start += BATCH_ROWS) {
      yield Array.from(trainingRows.subarray(start, start + BATCH_ROWS), (row) => [
        ...leadingCells(preparation, development, row),
        ...inputs.map((values) => shortened(values[row]!)),
      ]);
    }
    for await (const { start, count, rows } of holdoutRows.drain()) {
      const values = preprocessor.apply(rows);
      yield Array.from({ length: count }, (_, row) => [
        ...leadingCells(preparation, holdout, start + row),
        ...Array.from(values.subarray(row * inputs.length, (row + 1) * inputs.length), shortened),
      ]);
    }
  }
  const columns = preprocessor
    .inputs(codeNamerOf(features))
    .map(({ name }) => ({ name, type: 'number' }) as const);
  return { columns: [...LEADING_COLUMNS, ...columns], batches: batches() };
}

/** The rows that an experiment trains on, then those of its hold-out. */
@Injectable()
export class FeatureExportService {
  constructor(
    private readonly database: Database,
    private readonly preparer: PreparationService,
  ) {}

  export(
    experiment: Experiment,
    { transformed = false },
    write: (table: FeatureTable) => Promise<void>,
  ): Promise<void> {
    // The slices by lead time are not exported.
    const unsliced = { ...experiment, train: { ...experiment.train, sliceRows: 0 } };
    return this.database.transaction(
      async (snapshot) =>
        write(
          transformed
            ? await transformedTable(await this.preparer.prepare(unsliced, snapshot))
            : rawTable(await this.preparer.select(experiment, snapshot, new Journal(experiment))),
        ),
      { snapshot: true },
    );
  }
}
