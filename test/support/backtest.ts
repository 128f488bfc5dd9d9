import { DirectoryService } from '#src/airports/directory.service.js';
import { ALL_INPUTS } from '#src/aviation/features/availability.js';
import { plannedFlightOf } from '#src/aviation/features/planned-flight.js';
import { queryAhead } from '#src/aviation/features/query.js';
import { PipelineModel } from '#src/ml/index.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { ModelsModule } from '#src/models/models.module.js';
import { openContext } from '#src/platform/context.js';
import { TimelineLoaderService } from '#src/timeline/timeline-loader.service.js';

/** Probabilities from all stored history, later days included: by the learner's own trees, and by ONNX. */
export async function backtest(databaseUrl, flights, leadMinutesOf) {
  const context = await openContext([ModelsModule], { databaseUrl, home: '' });
  try {
    const timeline = await context
      .get(TimelineLoaderService)
      .load({ from: 1e12, to: 2e12 }, { flights: true });
    const model = await context.get(ModelRegistryService).load({ name: 'default', version: 1 });
    const width = model.features.columns.length;
    const rows = new Float32Array(flights.length * width);
    flights.forEach((flight, index) => {
      const planned = plannedFlightOf(flight, context.get(DirectoryService).current);
      model.features.write(
        queryAhead(planned, leadMinutesOf(flight), ALL_INPUTS),
        timeline,
        rows,
        index * width,
      );
    });
    const probabilities = (rawScores) => Array.from(rawScores, (rawScore) => model.probability(rawScore));
    return {
      own: probabilities(new PipelineModel(model.bundle.model).predict(rows)),
      onnx: probabilities(await model.rawScores(rows)),
    };
  } finally {
    await context.close();
  }
}
