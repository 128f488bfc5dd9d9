import type { PlannedFlight } from '../../aviation/features/query.js';
import { getOrCreate } from '../../common/maps.js';
import { calibrationCurve, type ClassificationMetrics, evaluate, thresholdCurve } from '../../ml/index.js';
import type { LoadedModel } from '../../models/loaded-model.js';
import { ConflictError } from '../../platform/errors.js';
import { holdoutBlocks, LEAD_SLICES } from '../data/holdout-blocks.js';
import type { Journal, StepProgress } from '../runs/journal.js';
import type { NamedSlice, RunResult } from '../runs/result.dto.js';
import type { Calibrator } from './calibrator.js';
import type { Preparation } from './preparation.service.js';
import { scoresOf } from './scores.js';

const LARGEST_GROUPS = 20;

/** The flights of a block that the model could score. */
class ScoredFlights {
  readonly flights: number[] = [];
  readonly labels: number[] = [];
  readonly probabilities: number[] = [];
}

async function scoreBlocks(
  { experiment, table, split, holdoutRows }: Preparation,
  model: LoadedModel,
  probabilityOf: (rawScore: number) => number,
  progress: StepProgress,
): Promise<ScoredFlights[]> {
  const blocks = holdoutBlocks(experiment, split.holdout);
  const width = model.features.columns.length;
  const scored = blocks.map(() => new ScoredFlights());
  const total = blocks.reduce((sum, { flights }) => sum + flights.length, 0);
  let done = 0;
  for await (const { block, start, count, rows } of holdoutRows.drain()) {
    const rawScores = await model.rawScores(rows);
    const { flights, labels, probabilities } = scored[block]!;
    for (let i = 0; i < count; i++) {
      const invalid = model.invalidColumn(rows.subarray(i * width, (i + 1) * width));
      if (invalid && experiment.transforms.handleInvalid === 'error') {
        const message = `A hold-out flight's ${invalid} is unseen or missing, and transforms.handleInvalid is error`;
        throw new ConflictError(message, 'transforms.handleInvalid');
      }
      if (invalid) continue;
      const flight = blocks[block]!.flights[start + i]!;
      flights.push(flight);
      labels.push(table.labels[flight]!);
      probabilities.push(probabilityOf(rawScores[i]!));
    }
    progress((done += count) / total, `${done} of ${total} rows`);
  }
  return scored;
}

function largestGroups(
  scored: ScoredFlights,
  nameOf: (flight: number) => string | null,
  threshold: number,
): NamedSlice[] {
  const groups = new Map<string, ScoredFlights>();
  scored.flights.forEach((flight, i) => {
    const name = nameOf(flight);
    if (name === null) return;
    const group = getOrCreate(groups, name, () => new ScoredFlights());
    group.labels.push(scored.labels[i]!);
    group.probabilities.push(scored.probabilities[i]!);
  });
  return [...groups]
    .sort(([, a], [, b]) => b.labels.length - a.labels.length)
    .slice(0, LARGEST_GROUPS)
    .map(([name, { labels, probabilities }]) => ({ name, ...scoresOf(labels, probabilities, threshold) }));
}

export interface HoldoutResult extends Pick<RunResult, 'baseline' | 'curve' | 'calibration' | 'slices'> {
  metrics: ClassificationMetrics;
}

/** Scores the hold-out as requests are scored: with the ONNX graph of the reloaded bundle. */
export async function scoreHoldout(
  preparation: Preparation,
  { model, calibrator, threshold }: { model: LoadedModel; calibrator: Calibrator; threshold: number },
  journal: Journal,
  progress: StepProgress,
): Promise<HoldoutResult> {
  const { table, split } = preparation;
  const probabilityOf = (rawScore: number) => calibrator.toHoldoutScale(model.probability(rawScore));
  const [whole, ...byLead] = await scoreBlocks(preparation, model, probabilityOf, progress);

  const { labels, probabilities } = whole!;
  if (labels.length === 0)
    throw new ConflictError(
      'transforms.handleInvalid skips every hold-out flight',
      'transforms.handleInvalid',
    );
  if (labels.length < split.holdout.length) journal.count('Hold-out, not skipped', labels.length);
  const baseRate = calibrator.toHoldoutScale(split.naturalRate);
  const by = (nameOf: (planned: PlannedFlight) => string | null) =>
    largestGroups(whole!, (flight) => nameOf(table.planned(flight)), threshold);
  return {
    metrics: evaluate(labels, probabilities, threshold),
    baseline: scoresOf(labels, new Float64Array(labels.length).fill(baseRate), 0.5),
    curve: thresholdCurve(labels, probabilities),
    calibration: calibrationCurve(labels, probabilities),
    slices: {
      byLead: byLead.flatMap((slice, index) =>
        slice.labels.length === 0
          ? []
          : { ...LEAD_SLICES[index]!, ...scoresOf(slice.labels, slice.probabilities, threshold) },
      ),
      byAirport: by(({ origin }) => origin.code),
      byCarrier: by(({ carrier }) => carrier),
    },
  };
}
