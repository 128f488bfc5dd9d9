import {
  bestThreshold,
  calibrate,
  type Calibration,
  countPositives,
  fitCalibration,
  type Link,
  logit,
  type Rows,
  sigmoid,
} from '../../ml/index.js';
import type { Scores } from '../runs/result.dto.js';
import type { Preparation } from './preparation.service.js';
import { scoresOf } from './scores.js';

/** Raw scores of rows, from a model that was not fitted on them. */
export interface OutOfFoldScores {
  rows: Rows;
  rawScores: Float32Array;
}

/**
 * A model serves probabilities at the natural rate. A balanced hold-out has another rate, so its flights are
 * judged by probabilities and a threshold that are shifted to that rate. The decisions are the same on both scales.
 */
export class Calibrator {
  /** How many development flights a training row of each class stands for. */
  private readonly classWeights: [onTime: number, delayed: number];
  private readonly logOddsShift: number;

  constructor(
    private readonly preparation: Preparation,
    private readonly link: Link,
  ) {
    const { training, naturalRate } = preparation.split;
    const { balanceHoldout, positiveShare } = preparation.experiment.train;
    const trainingRate = countPositives(preparation.table.labels, training) / training.length;
    this.classWeights = [(1 - naturalRate) / (1 - trainingRate), naturalRate / trainingRate];
    this.logOddsShift = balanceHoldout ? logit(positiveShare) - logit(naturalRate) : 0;
  }

  toHoldoutScale(probability: number): number {
    return this.logOddsShift === 0 ? probability : sigmoid(logit(probability) + this.logOddsShift);
  }

  toNaturalScale(probability: number): number {
    return this.logOddsShift === 0 ? probability : sigmoid(logit(probability) - this.logOddsShift);
  }

  /** Fits the probability of a delay of at least `thresholdMinutes`. Class weights undo any balancing of the rows. */
  fit({ rows, rawScores }: OutOfFoldScores, thresholdMinutes: number): Calibration {
    const { table, flights, dataset } = this.preparation;
    const labels = Uint8Array.from(rows, (row) =>
      Number(table.countedDelays[flights[row]!]! >= thresholdMinutes),
    );
    const weights = Float64Array.from(rows, (row) => this.classWeights[dataset.labels[row]!]!);
    return fitCalibration(labels, rawScores, { link: this.link, weights });
  }

  /** Calibrates, then chooses the threshold (on the hold-out's scale) and scores the validation rows with it. */
  calibrateAndScore(outOfFold: { calibration: OutOfFoldScores; validation: OutOfFoldScores }): {
    calibration: Calibration;
    threshold: number;
    scores: Scores;
  } {
    const { dataset, experiment } = this.preparation;
    const { decisionThreshold, gridSearch } = experiment.train;
    const calibration = this.fit(outOfFold.calibration, experiment.label.thresholdMinutes);
    const labels = Uint8Array.from(outOfFold.validation.rows, (row) => dataset.labels[row]!);
    const probabilities = Float64Array.from(outOfFold.validation.rawScores, (rawScore) =>
      this.toHoldoutScale(calibrate(calibration, rawScore)),
    );
    const threshold = decisionThreshold ?? bestThreshold(labels, probabilities, gridSearch.evaluationMetric);
    return { calibration, threshold, scores: scoresOf(labels, probabilities, threshold) };
  }
}
