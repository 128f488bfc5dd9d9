import { type Hyperparameters, type Rows, UnfitDataError } from '../../ml/index.js';
import { gridPoints } from '../experiments/choices.js';
import type { CrossValidation, GridPointResult } from '../runs/result.dto.js';
import type { Calibrator, Unseen } from './calibrator.js';
import type { Preparation } from './preparation.js';
import { summarise } from './scores.js';
import type { FitOutcome, SearchOutcome } from './search.js';

interface FoldScores {
  calibration: Unseen;
  validation: Unseen;
}

export interface Winner {
  hyperparameters: Hyperparameters;
  /** Null under `fast`. */
  crossValidation: CrossValidation | null;
  /** To calibrate the final model on, and to choose its threshold. */
  unseen: FoldScores;
}

/** `handleInvalid: skip` may have left some of the ascending `wanted` rows unscored. */
function pick({ rows, rawScores }: Unseen, wanted: Rows, fold: number): Unseen {
  const places: number[] = [];
  for (let place = 0, next = 0; place < rows.length; place++) {
    while (wanted[next]! < rows[place]!) next++;
    if (wanted[next] === rows[place]) places.push(place);
  }
  if (places.length === 0)
    throw new UnfitDataError(`transforms.handleInvalid skips all test rows of fold ${fold + 1}.`);
  return {
    rows: Int32Array.from(places, (place) => rows[place]!),
    rawScores: Float32Array.from(places, (place) => rawScores[place]!),
  };
}

function pooled(parts: Unseen[]): Unseen {
  return {
    rows: Int32Array.from(parts.flatMap(({ rows }) => [...rows])),
    rawScores: Float32Array.from(parts.flatMap(({ rawScores }) => [...rawScores])),
  };
}

function foldScoresOf(point: number, fits: FitOutcome[], { folds }: Preparation): FoldScores[] {
  return folds.map(({ calibration, validation }, fold) => {
    const [scored] = fits.flatMap(({ rows, points, ...fit }) =>
      points
        .filter((one) => fit.fold === fold && one.point === point)
        .map(({ rawScores }) => ({ rows, rawScores })),
    );
    return { calibration: pick(scored!, calibration, fold), validation: pick(scored!, validation, fold) };
  });
}

/** Each fold is judged as the hold-out will be: calibrated, and with a threshold that is fixed or chosen. */
export function chooseWinner(
  preparation: Preparation,
  { fits, workers }: SearchOutcome,
  calibrator: Calibrator,
): Winner {
  const { experiment, folds } = preparation;
  const { fast, split, gridSearch } = experiment.train;
  const points = gridPoints(experiment);
  const winnerAt = (point: number, crossValidation: CrossValidation | null): Winner => {
    // The first folds of a chain are fitted on little data, and their scores are unlike the final model's.
    const alike = foldScoresOf(point, fits, preparation).slice(
      split === 'time' && !fast ? Math.floor(folds.length / 2) : 0,
    );
    const unseen = {
      calibration: pooled(alike.map(({ calibration }) => calibration)),
      validation: pooled(alike.map(({ validation }) => validation)),
    };
    return { hyperparameters: points[point]!, crossValidation, unseen };
  };
  if (fast) return winnerAt(0, null);

  const metric = gridSearch.evaluationMetric;
  const grid = points.map((hyperparameters, point): GridPointResult => {
    const scores = foldScoresOf(point, fits, preparation).map((fold) => calibrator.settle(fold).scores);
    const summary = summarise(scores);
    return {
      hyperparameters,
      score: summary.mean[metric === 'auc' ? 'aucRoc' : metric],
      ...summary,
      folds: scores,
    };
  });
  const merit = ({ score }: GridPointResult) => (metric === 'logLoss' ? -1 : 1) * (score ?? 0);
  const best = grid.reduce((leader, point) => (merit(point) > merit(leader) ? point : leader));
  return winnerAt(grid.indexOf(best), { metric, numFolds: folds.length, workers, best, grid });
}
