import { Injectable } from '@nestjs/common';
import { type Hyperparameters, type ModelType, UnfitDataError } from '../../ml/index.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { InputError } from '../../platform/errors.js';
import { Settings } from '../../platform/platform.settings.js';
import { DataSurveyService } from '../data/data-survey.service.js';
import type { Experiment } from '../experiments/experiment.js';
import { checkedExperiment, type Overrides } from '../experiments/parse.js';
import { PreparationService } from '../pipeline/preparation.service.js';
import { summarise } from '../pipeline/scores.js';
import { trainModel } from '../pipeline/train-model.js';
import { Journal } from '../runs/journal.js';
import type { Scores, ScoreSummary } from '../runs/result.dto.js';

/** Settings for the learners other than the experiment's own. Their defaults are too small for a fair comparison. */
const LEARNERS: Record<ModelType, Hyperparameters> = {
  decisiontree: { maxDepth: 8, minInstancesPerNode: 20 },
  randomforest: { numTrees: 100, maxDepth: 15 },
  gbt: { maxIter: 200, maxDepth: 6 },
  xgboost: { maxIter: 300, stepSize: 0.05, subsamplingRate: 0.8, colsampleBytree: 0.5 },
  logisticregression: { regParam: 0.01 },
};

type Variant = [value: string | number, overrides: Overrides];

const VARIANTS = {
  threshold: (): Variant[] =>
    [15, 30, 45, 60, 90].map((minutes) => [minutes, { 'label.thresholdMinutes': minutes }]),
  rule: (): Variant[] => ['d1', 'd2', 'd3', 'd4'].map((rule) => [rule, { 'label.rule': rule }]),
  weather: (): Variant[] =>
    [0, 1, 3, 5, 7, 9, 11].map((hours) => [
      hours,
      { 'features.weatherOriginDepthHours': hours, 'features.weatherDestinationDepthHours': hours },
    ]),
  learner: ({ model }: Experiment): Variant[] =>
    Object.entries(LEARNERS).map(([modelType, hyperparameters]) => [
      modelType,
      modelType === model.modelType ? {} : { model: { modelType, hyperparameters } },
    ]),
};
export type Dimension = keyof typeof VARIANTS;

/** The mean over seeds, or why the data does not allow this variant. */
type VariantResult =
  { rows: number; mean: ScoreSummary; standardDeviation: ScoreSummary } | { refused: string };

export interface PaperTable {
  by: Dimension;
  rows: ({ value: string | number } & VariantResult)[];
}

/** Trains variants of one experiment, each changing one thing, and keeps nothing but their hold-out scores. */
@Injectable()
export class PaperTablesService {
  constructor(
    private readonly database: Database,
    private readonly survey: DataSurveyService,
    private readonly preparer: PreparationService,
    private readonly settings: Settings,
  ) {}

  make(
    base: Experiment,
    { by, seeds }: { by: Dimension[]; seeds: number },
    onVariant: (name: string, done: number, total: number) => void,
  ): Promise<PaperTable[]> {
    return this.database.transaction(
      async (snapshot) => {
        await this.survey.of(base, snapshot);
        const total = by.flatMap((dimension) => VARIANTS[dimension](base)).length;
        // The unchanged experiment is a row of every table, so results are cached.
        const results = new Map<string, VariantResult>();
        const tables: PaperTable[] = by.map((dimension) => ({ by: dimension, rows: [] }));
        for (const { by: dimension, rows } of tables) {
          for (const [value, overrides] of VARIANTS[dimension](base)) {
            onVariant(`${dimension} ${value}`, tables.flatMap((table) => table.rows).length, total);
            const variant = checkedExperiment(base, { ...overrides, 'train.sliceRows': 0 });
            const key = JSON.stringify(variant);
            if (!results.has(key)) results.set(key, await this.measure(variant, seeds, snapshot));
            rows.push({ value, ...results.get(key)! });
          }
        }
        return tables;
      },
      { snapshot: true },
    );
  }

  private async measure(variant: Experiment, seeds: number, snapshot: Transaction): Promise<VariantResult> {
    const holdouts: Scores[] = [];
    try {
      for (let seed = variant.seed; holdouts.length < seeds; seed++) {
        const preparation = await this.preparer.prepare({ ...variant, seed }, snapshot);
        const training = trainModel(preparation, new Journal(variant), { threads: this.settings.threads });
        holdouts.push((await training.finally(() => preparation.holdoutRows.close())).holdout);
      }
    } catch (error) {
      if (error instanceof InputError || error instanceof UnfitDataError) return { refused: error.message };
      throw error;
    }
    return { rows: holdouts[0]!.rows, ...summarise(holdouts) };
  }
}
