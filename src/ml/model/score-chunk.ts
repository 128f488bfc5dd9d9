import { type Dataset, rawRows, type Rows } from '../dataset.js';
import { type FittedPreprocessor, Preprocessor } from '../transforms/preprocessor.js';
import { predictPrefixes, type Prefix } from '../trees/predict.js';
import { type Estimator, predictInputs } from './model.js';

export const SCORE_CHUNK_ROWS = 2048;

export interface Scoring {
  dataset: Dataset;
  rows: Rows;
  preprocessor: FittedPreprocessor;
  estimator: Estimator;
  /** Without them the whole model is scored. */
  prefixes?: Prefix[];
  /** The output, on shared memory: for each prefix, one raw score for each of `rows`. */
  scores: Float64Array[];
}

const preprocessors = new WeakMap<FittedPreprocessor, Preprocessor>();

export function scoreChunk(scoring: Scoring, firstChunk: number, index: number): void {
  const { dataset, rows, estimator, prefixes } = scoring;
  const preprocessor = preprocessors.get(scoring.preprocessor) ?? new Preprocessor(scoring.preprocessor);
  preprocessors.set(scoring.preprocessor, preprocessor);
  const start = (firstChunk + index) * SCORE_CHUNK_ROWS;
  const inputs = preprocessor.apply(rawRows(dataset, rows.subarray(start, start + SCORE_CHUNK_ROWS)));
  const scores =
    prefixes && 'trees' in estimator
      ? predictPrefixes(estimator.trees, inputs, preprocessor.width, prefixes)
      : [predictInputs(estimator, inputs, preprocessor.width)];
  scores.forEach((values, prefix) => scoring.scores[prefix]!.set(values, start));
}
