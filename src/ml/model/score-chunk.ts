import { type Dataset, rawRows, type Rows } from '../dataset.js';
import { type FittedPreprocessor, Preprocessor } from '../transforms/preprocessor.js';
import { predictPrefixes, type Prefix } from '../trees/predict.js';
import { type Learned, predictInputs } from './model.js';

export const SCORE_CHUNK_ROWS = 2048;

export interface Scoring {
  dataset: Dataset;
  rows: Rows;
  preprocessor: FittedPreprocessor;
  learned: Learned;
  /** Without them the whole model is scored. */
  prefixes?: Prefix[];
  /** To be filled, one for each prefix. */
  scores: Float64Array[];
}

const preprocessors = new WeakMap<FittedPreprocessor, Preprocessor>();

export function scoreChunk(scoring: Scoring, firstChunk: number, index: number): void {
  const { dataset, rows, learned, prefixes } = scoring;
  const preprocessor = preprocessors.get(scoring.preprocessor) ?? new Preprocessor(scoring.preprocessor);
  preprocessors.set(scoring.preprocessor, preprocessor);
  const start = (firstChunk + index) * SCORE_CHUNK_ROWS;
  const inputs = preprocessor.apply(rawRows(dataset, rows.subarray(start, start + SCORE_CHUNK_ROWS)));
  const scores =
    prefixes && 'trees' in learned
      ? predictPrefixes(learned.trees, inputs, preprocessor.width, prefixes)
      : [predictInputs(learned, inputs, preprocessor.width)];
  scores.forEach((values, prefix) => scoring.scores[prefix]!.set(values, start));
}
