import type { BuiltColumn } from '../../../aviation/features/feature-builder.js';
import type { DriftSource } from '../drift-report.dto.js';
import type { Rows, Table, Window } from './rows.js';

export interface WatchedColumn extends Pick<
  BuiltColumn,
  'name' | 'kind' | 'group' | 'factor' | 'vocabulary'
> {
  importance: number;
  /** For a `rate` column: the rate that the model takes a key's code for. */
  rateOf?: (code: number) => number;
}

/** All that a drift report is worked out from. */
export interface Subject {
  source: DriftSource;
  columns: WatchedColumn[];
  decisionThreshold: number;
  /** On the hold-out. An error that the model had from the start is no drift. */
  knownCalibrationError: number;
  /** A model trained on weather from after `asOf` gets other inputs from every live request. */
  isHindsight: boolean;
  history: Table;
  window: Window;
  stationOf: (airport: string) => string;
}

/** Some rows of history, and the rows of the window to hold against them. */
export interface Selection {
  history: Rows;
  window: Rows;
}
