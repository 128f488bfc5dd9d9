import type { BuiltColumn } from '../../../aviation/features/feature-builder.js';
import type { DriftSource } from '../drift-report.dto.js';
import type { Rows, ScoredRows, Window } from './rows.js';

export interface WatchedColumn extends Pick<
  BuiltColumn,
  'name' | 'kind' | 'group' | 'factor' | 'vocabulary'
> {
  importance: number;
  /**
   * For a `rate` column: turns the code of a key, such as a route, into the delay rate that the model learnt for
   * it.
   */
  rateOf?: (code: number) => number;
}

/** All that a drift report is worked out from. */
export interface DriftInput {
  source: DriftSource;
  columns: WatchedColumn[];
  decisionThreshold: number;
  /** The calibration error on the hold-out. An error that the model had from the start is not drift. */
  knownCalibrationError: number;
  /** A model trained on weather from after `asOf` gets other inputs from every live request. */
  isHindsight: boolean;
  history: ScoredRows;
  window: Window;
  stationOf: (airport: string) => string;
}

/** Some rows of history, and the rows of the window to compare with them. */
export interface RowSelection {
  history: Rows;
  window: Rows;
}
