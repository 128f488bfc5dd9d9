// What the rest of the program may use.
export * from './calibration.js';
export {
  allRows,
  type ColumnSpec,
  countPositives,
  createDataset,
  type Dataset,
  labelsOf,
  rawRows,
  type Rows,
  sharedBytes,
  sharedFloats,
  sharedIntegers,
  UnfitDataError,
} from './dataset.js';
export * from './drift/drift.js';
export * from './drift/estimated-performance.js';
export * from './hyperparameters.js';
export * from './link.js';
export {
  aucRoc,
  calibrationCurve,
  type CalibrationPoint,
  type CurvePoint,
  thresholdCurve,
} from './metrics/curves.js';
export * from './metrics/metrics.js';
export * from './model/describe.js';
export { fitModel } from './model/fit.js';
export * from './model/memory.js';
export { type FitSpec, type FittedModel, linkOf } from './model/model.js';
export * from './model/pipeline-model.js';
export { scoreRows } from './model/score.js';
export * from './model/training-inputs.js';
export { OnnxScorer } from './onnx/scorer.js';
export * from './onnx/to-onnx.js';
export * from './random.js';
export type { RunOptions } from './threads/team.js';
export * from './transforms/options.js';
export { type CodeNamer, type FittedPreprocessor, Preprocessor } from './transforms/preprocessor.js';
export { type Balance, BALANCE_METHODS, undersample } from './validation/balance.js';
export * from './validation/grid.js';
export { planSearch, searchPoints, type SearchSpec, type SearchTask } from './validation/search-plan.js';
export * from './validation/search-task.js';
export * from './validation/splits.js';
