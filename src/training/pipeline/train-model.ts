import { formatInstant } from '../../aviation/instant.js';
import {
  coefficientsOf,
  countPositives,
  fitModel,
  type FittedModel,
  linkOf,
  type Rows,
  toOnnx,
} from '../../ml/index.js';
import { BAND_MINUTES, decodeBundle, encodeBundle, type ModelBundle } from '../../models/bundle.js';
import { buildDriftReference } from '../../models/drift-reference.js';
import { LoadedModel } from '../../models/loaded-model.js';
import { VERSION } from '../../platform/package.js';
import type { FlightTable } from '../data/flight-table.js';
import type { Journal } from '../runs/journal.js';
import type { FeatureImportance, FlightRange, RunResult, Scores } from '../runs/result.dto.js';
import { Calibrator } from './calibrator.js';
import { caveatsOf } from './caveats.js';
import { scoreHoldout } from './holdout.js';
import { selectBestCandidate } from './model-selection.js';
import type { Preparation } from './preparation.service.js';
import { toScores } from './scores.js';
import { Search, searchAlone, type SearchRunner } from './search.js';

export interface TrainingResult {
  bundle: ModelBundle;
  holdout: Scores;
  result: RunResult;
}

/** Cross-validates, refits the best candidate on the development set, calibrates it and scores the hold-out once. */
export async function trainModel(
  preparation: Preparation,
  journal: Journal,
  { threads, runSearch = searchAlone }: { threads?: number; runSearch?: SearchRunner } = {},
): Promise<TrainingResult> {
  const { experiment, dataset, table, split, features } = preparation;
  for (const caveat of caveatsOf(experiment)) journal.note(caveat);
  const calibrator = new Calibrator(preparation, linkOf(experiment.model.modelType));
  const { hyperparameters, crossValidation, outOfFold } = await journal.step('validate', async (progress) =>
    selectBestCandidate(preparation, await runSearch(new Search(preparation, threads), progress), calibrator),
  );

  const { calibration, threshold } = calibrator.calibrateAndScore(outOfFold);
  const bundle = await journal.step('fit', async (onProgress) => {
    const spec = { ...preparation.fitSpec, hyperparameters };
    const model = await fitModel(dataset, preparation.trainingRows, spec, { threads, onProgress });
    const bands = BAND_MINUTES.map((atLeastMinutes) => ({
      atLeastMinutes,
      calibration: calibrator.fit(outOfFold.calibration, atLeastMinutes),
    }));
    return bundleOf(preparation, model, {
      calibration,
      bands,
      decisionThreshold: calibrator.toNaturalScale(threshold),
    });
  });

  const { metrics, ...details } = await journal.step('holdout', async (progress) => {
    const model = await LoadedModel.load(decodeBundle(encodeBundle(bundle)));
    return scoreHoldout(preparation, { model, calibrator, threshold }, journal, progress).finally(() =>
      model.release(),
    );
  });
  const data = {
    development: rangeOf(table, split.training),
    holdout: rangeOf(table, split.holdout),
    naturalRate: split.naturalRate,
    groups: [...features.settings.groups],
    features: features.columns.length,
    fingerprint: preparation.fingerprint,
    revisions: preparation.revisions,
  };
  const { decisionThreshold, model } = bundle;
  return {
    bundle: { ...bundle, holdout: metrics },
    holdout: toScores(metrics),
    result: {
      data,
      hyperparameters,
      decisionThreshold,
      crossValidation,
      importances: importancesOf(model),
      ...details,
    },
  };
}

function bundleOf(
  { experiment, dataset, features, flights, referenceRows, table, split, revisions }: Preparation,
  model: FittedModel,
  calibrated: Pick<ModelBundle, 'calibration' | 'bands' | 'decisionThreshold'>,
): ModelBundle {
  const periodOf = (some: Rows) => ({
    from: table.departures[some[0]!]!,
    to: table.departures[some.at(-1)!]! + 1,
  });
  const departures = Float64Array.from(flights, (flight) => table.departures[flight]!);
  return {
    target: experiment.label,
    leadMinutes: experiment.features.timing === 'live' ? experiment.features.leadMinutes : { min: 0, max: 0 },
    features,
    model,
    onnx: toOnnx(model),
    ...calibrated,
    importances: model.importances,
    driftReference: buildDriftReference({ ...dataset, departures, rows: referenceRows }),
    holdout: null,
    experiment,
    lineage: {
      flightcastVersion: VERSION,
      dataRevision: Object.values(revisions).reduce((sum, revision) => sum + revision),
      development: { ...periodOf(split.development), rows: split.training.length },
      holdout: { ...periodOf(split.holdout), rows: split.holdout.length },
    },
  };
}

function rangeOf({ departures, labels }: FlightTable, flights: Rows): FlightRange {
  const [from, to] = [flights[0]!, flights.at(-1)!].map((flight) => formatInstant(departures[flight]!));
  return { from: from!, to: to!, rows: flights.length, positives: countPositives(labels, flights) };
}

/** A category has a coefficient for each of its values, and those are only in coefficients.csv. */
function importancesOf(model: FittedModel): FeatureImportance[] {
  const coefficients = new Map(
    coefficientsOf(model)?.coefficients.map(({ name, coefficient }) => [name, coefficient]),
  );
  return model.importances.map(({ name, importance }) => ({
    feature: name,
    importance,
    coefficient: coefficients.get(name),
  }));
}
