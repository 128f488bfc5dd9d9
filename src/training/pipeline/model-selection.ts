import { type Hyperparameters, type Rows, UnfitDataError } from '../../ml/index.js';
import { gridPoints } from '../experiments/choices.js';
import type { CrossValidation, GridPointResult } from '../runs/result.dto.js';
import type { Calibrator, OutOfFoldScores } from './calibrator.js';
import type { Preparation } from './preparation.service.js';
import { summarise } from './scores.js';
import type { FitResult, SearchResult } from './search.js';

interface FoldScores {
  calibration: OutOfFoldScores;
  validation: OutOfFoldScores;
}

/** The point of the grid with the best cross-validation score. */
export interface BestCandidate {
  hyperparameters: Hyperparameters;
  /** Null under `fast`. */
  crossValidation: CrossValidation | null;
  /** To calibrate the final model on, and to choose its threshold. */
  outOfFold: FoldScores;
}

/** The scores of the `wanted` rows. Both lists are ascending, and `handleInvalid: skip` may have left some out. */
function pick({ rows, rawScores }: OutOfFoldScores, wanted: Rows, fold: number): OutOfFoldScores {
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

function pooled(parts: OutOfFoldScores[]): OutOfFoldScores {
  return {
    rows: Int32Array.from(parts.flatMap(({ rows }) => [...rows])),
    rawScores: Float32Array.from(parts.flatMap(({ rawScores }) => [...rawScores])),
  };
}

function foldScoresOf(point: number, fits: FitResult[], { folds }: Preparation): FoldScores[] {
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
export function selectBestCandidate(
  preparation: Preparation,
  { fits, workers }: SearchResult,
  calibrator: Calibrator,
): BestCandidate {
  const { experiment, folds } = preparation;
  const { fast, split, gridSearch } = experiment.train;
  const points = gridPoints(experiment);
  const candidateAt = (point: number, crossValidation: CrossValidation | null): BestCandidate => {
    // Under a time split the first folds are fitted on little data, so their scores are unlike the final model's.
    const lateFolds = foldScoresOf(point, fits, preparation).slice(
      split === 'time' && !fast ? Math.floor(folds.length / 2) : 0,
    );
    const outOfFold = {
      calibration: pooled(lateFolds.map(({ calibration }) => calibration)),
      validation: pooled(lateFolds.map(({ validation }) => validation)),
    };
    return { hyperparameters: points[point]!, crossValidation, outOfFold };
  };
  if (fast) return candidateAt(0, null);

  const metric = gridSearch.evaluationMetric;
  const grid = points.map((hyperparameters, point): GridPointResult => {
    const scores = foldScoresOf(point, fits, preparation).map(
      (fold) => calibrator.calibrateAndScore(fold).scores,
    );
    const summary = summarise(scores);
    return {
      hyperparameters,
      score: summary.mean[metric === 'auc' ? 'aucRoc' : metric],
      ...summary,
      folds: scores,
    };
  });
  const sign = metric === 'logLoss' ? -1 : 1;
  const signedScore = ({ score }: GridPointResult) => sign * (score ?? 0);
  const best = grid.reduce((bestSoFar, point) =>
    signedScore(point) > signedScore(bestSoFar) ? point : bestSoFar,
  );
  return candidateAt(grid.indexOf(best), { metric, numFolds: folds.length, workers, best, grid });
}
