import { type BuiltColumn, FeatureBuilder } from '../aviation/features/feature-builder.js';
import { calibrate, OnnxScorer, PipelineModel } from '../ml/index.js';
import type { ModelBundle } from './bundle.js';

export interface Contribution {
  column: BuiltColumn;
  /** The feature's value; for a `rate` column, the rate. */
  value: number;
  /** The feature's SHAP value: how far it moves the raw score. */
  effect: number;
}

/** A bundle that is ready to score rows from its own `features`. */
export class LoadedModel {
  /** The columns that the fit kept. It drops those that were always missing or constant. */
  readonly usedColumns: BuiltColumn[];

  private constructor(
    readonly bundle: ModelBundle,
    readonly features: FeatureBuilder,
    private readonly pipeline: PipelineModel,
    private readonly onnx: OnnxScorer,
  ) {
    const used = new Set(bundle.model.preprocessor.encoders.map(({ column }) => column));
    this.usedColumns = features.columns.filter((_, column) => used.has(column));
  }

  static async load(bundle: ModelBundle): Promise<LoadedModel> {
    const features = FeatureBuilder.restore(bundle.features);
    const pipeline = new PipelineModel(bundle.model);
    const onnx = await OnnxScorer.load(bundle.onnx, pipeline.preprocessor.width, bundle.model.preprocessor);
    return new LoadedModel(bundle, features, pipeline, onnx);
  }

  /** Scores row-major feature rows with onnxruntime. Other calls wait while it runs, so slice large batches. */
  rawScores(rows: Float32Array): Promise<Float32Array> {
    return this.onnx.score(rows);
  }

  probability(rawScore: number): number {
    return calibrate(this.bundle.calibration, rawScore);
  }

  /** Each band is calibrated by itself, so they are made to agree with the probability and with each other. */
  bands(rawScore: number): { atLeastMinutes: number; probability: number }[] {
    const { thresholdMinutes } = this.bundle.target;
    const own = this.probability(rawScore);
    let highest = 1;
    return this.bundle.bands.map(({ atLeastMinutes, calibration }) => {
      const limit = atLeastMinutes < thresholdMinutes ? Math.max : Math.min;
      const probability =
        atLeastMinutes === thresholdMinutes ? own : limit(own, calibrate(calibration, rawScore));
      highest = Math.min(highest, probability);
      return { atLeastMinutes, probability: highest };
    });
  }

  /** Unless the experiment says `handleInvalid: keep`, the first column whose category the model never saw. */
  invalidColumn(row: Float32Array): string | undefined {
    return this.pipeline.preprocessor.invalidColumn(row)?.name;
  }

  /** SHAP values of one row. With `base` they sum to its raw score. */
  explain(row: Float32Array): { base: number; contributions: Contribution[] } {
    const { base, contributions } = this.pipeline.explain(row);
    return {
      base,
      contributions: this.features.columns.map((column, index) => ({
        column,
        value: column.kind === 'rate' ? this.rateOf(index, row[index]!) : row[index]!,
        effect: contributions[index]!,
      })),
    };
  }

  release(): Promise<void> {
    return this.onnx.release();
  }

  /** NaN for a key that the model never saw. */
  private rateOf(column: number, code: number): number {
    for (const encoder of this.bundle.model.preprocessor.encoders) {
      if (encoder.column !== column || encoder.type !== 'labelRate') continue;
      return encoder.rates[encoder.index.levels.indexOf(code)] ?? NaN;
    }
    return NaN;
  }
}
