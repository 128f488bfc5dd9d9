import { ALL_INPUTS } from '../aviation/features/availability.js';
import { queryAhead } from '../aviation/features/query.js';
import { HOUR } from '../aviation/instant.js';
import { LABEL_RULES } from '../aviation/labels/labels.js';
import { Timeline } from '../aviation/timeline/timeline.js';
import { MODEL_TYPES } from '../ml/index.js';
import { decodeBundle } from './bundle.js';
import { readDriftReference } from './drift-reference.js';
import { LoadedModel } from './loaded-model.js';

const airport = (code: string) => ({
  code,
  icao: null,
  name: code,
  city: null,
  country: null,
  timeZone: 'UTC',
  latitude: null,
  longitude: null,
  stations: [],
});

const TEST_FLIGHT = {
  carrier: 'UA',
  flightNumber: null,
  tailNumber: null,
  origin: airport('EWR'),
  destination: airport('IAH'),
  scheduledDeparture: Date.UTC(2024, 5, 1, 12),
  scheduledArrival: Date.UTC(2024, 5, 1, 12) + 4 * HOUR,
};

/** Decodes a bundle and has it score a flight, from the features to the probability. Throws if any step fails. */
export async function loadAndTestModel(bytes: Uint8Array): Promise<LoadedModel> {
  const model = await LoadedModel.load(decodeBundle(bytes));
  try {
    const row = new Float32Array(model.features.columns.length);
    model.features.write(queryAhead(TEST_FLIGHT, 120, ALL_INPUTS), new Timeline(), row);
    const [rawScore = NaN] = await model.rawScores(row);
    const probabilities = [
      model.probability(rawScore),
      ...model.bands(rawScore).map((band) => band.probability),
    ];
    if (!probabilities.every(isShare))
      throw new Error(`it gives a probability of ${probabilities.join(', ')}`);
    return model;
  } catch (error) {
    await model.release();
    throw error;
  }
}

/** Checks the parts of an imported bundle that scoring a flight does not use. */
export function assertCompleteBundle(model: LoadedModel): void {
  const { bundle } = model;
  const explanation = model.explain(new Float32Array(model.features.columns.length));
  const { target, leadMinutes, decisionThreshold, importances, features, driftReference } = bundle;
  const { columns } = readDriftReference(driftReference);
  const validParts = {
    target: LABEL_RULES.includes(target.rule) && target.thresholdMinutes > 0,
    leadMinutes: leadMinutes.min >= 0 && leadMinutes.max >= leadMinutes.min,
    decisionThreshold: isShare(decisionThreshold),
    model: MODEL_TYPES.includes(bundle.model.modelType) && Number.isFinite(explanation.base),
    importances: importances.every(({ importance }) => Number.isFinite(importance)),
    driftReference: features.columns.every((name) => columns.has(name)),
  };
  const broken = Object.entries(validParts).find(([, isValid]) => !isValid);
  if (broken) throw new Error(`its ${broken[0]} is not valid`);
}

const isShare = (value: number) => Number.isFinite(value) && value >= 0 && value <= 1;
