import { Injectable } from '@nestjs/common';
import { DirectoryService } from '../../airports/directory.service.js';
import { FeatureBuilder } from '../../aviation/features/feature-builder.js';
import { allRows, type FitSpec, type Rows } from '../../ml/index.js';
import { type DataKind, DataRevisionRepository } from '../../platform/changes/data-revision.repository.js';
import { Clock } from '../../platform/clock.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { TimelineLoaderService } from '../../timeline/timeline-loader.service.js';
import { cleanFlights } from '../data/cleaning.js';
import { DataSurveyService } from '../data/data-survey.service.js';
import type { FlightTable } from '../data/flight-table.js';
import { type Fold, planFolds, union } from '../data/folds.js';
import { holdoutBlocks } from '../data/holdout-blocks.js';
import {
  buildMatrix,
  columnsLackingHistory,
  fingerprintOf,
  type Matrix,
  rowsOf,
  trainingBuilder,
} from '../data/matrix.js';
import { requireMemory } from '../data/memory.js';
import { RowSpool } from '../data/row-spool.js';
import { RunHistory } from '../data/run-history.js';
import { sample, seedFor } from '../data/seeds.js';
import { type FlightSplit, splitFlights } from '../data/split.js';
import { evaluationView, trainingView, trainsAsEvaluated } from '../data/views.js';
import { fitSpecOf } from '../experiments/choices.js';
import type { Experiment } from '../experiments/experiment.js';
import { Journal } from '../runs/journal.js';
import { TrainingSettings } from '../training.settings.js';

const REFERENCE_ROWS = 16_000;

/** An experiment's flights, labelled and split. */
export interface Selection {
  experiment: Experiment;
  history: RunHistory;
  revisions: Record<DataKind, number>;
  table: FlightTable;
  split: FlightSplit;
}

/**
 * All that the rest of a run needs, so that the snapshot can be closed. Row lists refer to `dataset`, which has no
 * training or validation row of a hold-out flight.
 */
export interface Preparation extends Omit<Selection, 'history'>, Matrix {
  /** A hash of the matrix, which tells whether two runs were fitted on the same rows. */
  fingerprint: string;
  trainingRows: Rows;
  /** How to fit a model, except for the hyperparameters, which the search chooses. */
  fitSpec: FitSpec;
  folds: Fold[];
  /** For drift reports only: flights of the whole period, as they would have been asked about. */
  referenceRows: Rows;
  /** The feature rows of `holdoutBlocks`, built as a request would build them. */
  holdoutRows: RowSpool;
}

/** From stored history to a matrix. The same snapshot, experiment and `now` always give the same matrix. */
@Injectable()
export class PreparationService {
  constructor(
    private readonly survey: DataSurveyService,
    private readonly loader: TimelineLoaderService,
    private readonly directories: DirectoryService,
    private readonly revisions: DataRevisionRepository,
    private readonly settings: TrainingSettings,
    private readonly clock: Clock,
  ) {}

  async prepare(
    experiment: Experiment,
    snapshot: Transaction,
    journal = new Journal(experiment),
    now = this.clock.now(),
  ): Promise<Preparation> {
    return this.build(await this.select(experiment, snapshot, journal, now), journal);
  }

  select(
    experiment: Experiment,
    snapshot: Transaction,
    journal: Journal,
    now = this.clock.now(),
  ): Promise<Selection> {
    return journal.step('read', async (progress) => {
      const survey = await this.survey.of(experiment, snapshot, now);
      const { data, train, label } = experiment;
      // Where the rows that are kept depend on labels or weather, their number shows only after reading.
      const keepsAll = train.balance !== 'undersample' && label.otherDelays === 'keep' && !data.dropCalm;
      const rows = keepsAll ? Math.min(survey.withOutcome, data.maxRows ?? Infinity) * train.trainRatio : 0;
      const size = { flights: survey.withOutcome, trainingRows: rows, otherRows: 0 };
      requireMemory(experiment, size, this.settings.memoryMegabytes);

      const history = new RunHistory(this.loader, snapshot, await this.directories.read(snapshot));
      const table = await cleanFlights(experiment, { history, survey }, journal, progress);
      const split = splitFlights(experiment, table, journal);
      return { experiment, history, revisions: await this.revisions.in(snapshot).byKind(), table, split };
    });
  }

  private build({ history, ...selection }: Selection, journal: Journal): Promise<Preparation> {
    return journal.step('features', async (progress) => {
      const { experiment, table, split } = selection;
      const { training } = split;
      const folds = planFolds(experiment, table, split, journal);
      const validated = union(folds.map(({ validation }) => validation));
      // A flight is validated at the evaluation lead time. Unless its training row is built in just that way, it
      // needs a second row in the matrix.
      const sharesRows =
        trainsAsEvaluated(experiment) && union([training, validated]).length === training.length;
      const validationOnly = sharesRows ? new Int32Array() : validated;
      const reference = sample(allRows(table.size), REFERENCE_ROWS, seedFor(experiment, 'referenceSample'));
      const size = {
        flights: table.size,
        trainingRows: training.length,
        otherRows: validationOnly.length + reference.length,
      };
      requireMemory(experiment, size, this.settings.memoryMegabytes);

      const blocks = [
        { flights: training, view: trainingView(experiment) },
        { flights: validationOnly, view: evaluationView(experiment) },
        { flights: reference, view: trainingView(experiment, false) },
      ];
      const builder = trainingBuilder(experiment, table, split.development);
      const heldOut = holdoutBlocks(experiment, split.holdout);
      const total = [...blocks, ...heldOut].reduce((sum, { flights }) => sum + flights.length, 0);
      let built = 0;
      const onBatch = (count: number) => progress((built += count) / total, `${built} of ${total} rows`);
      const matrix = await buildMatrix({ history, table, builder }, blocks, journal, onBatch);
      const servingBuilder = FeatureBuilder.restore(matrix.features);
      const holdoutRows = await RowSpool.write(history.featureRows(table, heldOut, servingBuilder), onBatch);
      // With `periods`, a training row's historical delay rates leave out its own day. That is right only where
      // the rates of a hold-out flight cannot include its own day either.
      const separatesDays =
        experiment.train.split === 'time' || experiment.transforms.rateMode === 'pastOnly';
      return {
        ...selection,
        ...matrix,
        dataset: { ...matrix.dataset, periods: separatesDays ? matrix.dataset.periods : undefined },
        fingerprint: fingerprintOf(matrix.dataset),
        trainingRows: allRows(training.length),
        fitSpec: {
          ...fitSpecOf(experiment),
          unusedColumns: columnsLackingHistory(experiment, matrix, training.length, journal),
        },
        folds: folds.map(({ train, calibration, validation }) => ({
          train: rowsOf(train, training),
          calibration: rowsOf(calibration, training),
          validation: sharesRows
            ? rowsOf(validation, training)
            : rowsOf(validation, validationOnly, training.length),
        })),
        referenceRows: rowsOf(reference, reference, training.length + validationOnly.length),
        holdoutRows,
      };
    });
  }
}
