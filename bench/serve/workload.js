import { ALL_INPUTS } from '#src/aviation/features/availability.js';
import { FeatureBuilder } from '#src/aviation/features/feature-builder.js';
import { plannedFlightOf } from '#src/aviation/features/planned-flight.js';
import { queryAhead } from '#src/aviation/features/query.js';
import { DAY, formatInstant, HOUR, MINUTE } from '#src/aviation/instant.js';
import { DirectoryService } from '#src/airports/directory.service.js';
import { TimelineLoaderService } from '#src/timeline/timeline-loader.service.js';
import { Preprocessor, Random } from '#src/ml/index.js';
import { OnnxSession } from '#src/ml/onnx/session.js';
import { openContext } from '#src/platform/context.js';
import { decodeBundle } from '#src/models/bundle.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { ModelsModule } from '#src/models/models.module.js';

const UPCOMING = DAY;

/**
 * Different hold-out flights in random order, and the bare ONNX call on the same flights. As in live traffic, they are
 * those of the next 24 hours, asked about as of one present. With `scattered`, each is asked about as of its own
 * moment, up to six hours ahead, so that requests share little.
 */
export async function workloadOf({ home }, count, scattered) {
  const context = await openContext([ModelsModule], { home });
  try {
    // Not as a loaded model, which would take onnxruntime to another thread.
    const bundle = decodeBundle(
      await context.get(ModelRegistryService).export({ name: 'default', version: 1 }),
    );
    const features = FeatureBuilder.restore(bundle.features);
    const directory = context.get(DirectoryService).current;
    const random = new Random(1);
    const present = bundle.lineage.holdout.from;
    const asked = [];
    for await (const { flights, timeline } of context
      .get(TimelineLoaderService)
      .walk(bundle.lineage.holdout, { flights: true })) {
      for (const flight of flights) {
        const lead = scattered
          ? random.below((6 * HOUR) / MINUTE) * MINUTE
          : flight.scheduledDeparture - present;
        if (lead > UPCOMING) continue;
        asked.push({
          timeline,
          query: queryAhead(plannedFlightOf(flight, directory), lead / MINUTE, ALL_INPUTS),
        });
      }
    }
    const chosen = random.shuffle(asked).slice(0, count);
    const rows = new Float32Array(chosen.length * features.columns.length);
    chosen.forEach(({ query, timeline }, index) =>
      features.write(query, timeline, rows, index * features.columns.length),
    );
    const preprocessor = new Preprocessor(bundle.model.preprocessor);
    const inputs = preprocessor.apply(rows);
    const onnx = await OnnxSession.load(bundle.onnx, preprocessor.width);
    return {
      requests: chosen.map(({ query }) => requestOf(query)),
      hyperparameters: bundle.model.hyperparameters,
      bareOnnx: (from, to) => onnx.score(inputs.subarray(from * preprocessor.width, to * preprocessor.width)),
    };
  } finally {
    await context.close();
  }
}

function requestOf({
  carrier,
  flightNumber,
  origin,
  destination,
  scheduledDeparture,
  scheduledArrival,
  asOf,
}) {
  return {
    carrier,
    flightNumber,
    origin: origin.code,
    destination: destination.code,
    scheduledDeparture: formatInstant(scheduledDeparture),
    scheduledDurationMinutes: (scheduledArrival - scheduledDeparture) / MINUTE,
    asOf: formatInstant(asOf),
  };
}
