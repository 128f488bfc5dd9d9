import type { FlightQuery } from '../aviation/features/query.js';
import { getOrCreate } from '../aviation/timeline/sorted.js';
import type { Timeline } from '../aviation/timeline/timeline.js';
import type { LoadedModel } from '../registry/loaded-model.js';

export interface Scored {
  rawScore: number;
  /** The features that the model was given. */
  row: Float32Array;
}

interface Waiting {
  query: FlightQuery;
  timeline: Timeline;
  resolve: (scored: Scored) => void;
  reject: (error: unknown) => void;
}

/** Scores all flights that come within one turn of the event loop in one ONNX call for each model. */
export class Scorer {
  private waiting = new Map<LoadedModel, Waiting[]>();

  score(model: LoadedModel, query: FlightQuery, timeline: Timeline): Promise<Scored> {
    if (this.waiting.size === 0) setImmediate(() => this.flush());
    return new Promise((resolve, reject) =>
      getOrCreate(this.waiting, model, () => []).push({ query, timeline, resolve, reject }),
    );
  }

  private flush(): void {
    const groups = this.waiting;
    this.waiting = new Map();
    for (const [model, flights] of groups) {
      scoreTogether(model, flights).catch((error: unknown) => flights.forEach(({ reject }) => reject(error)));
    }
  }
}

async function scoreTogether(model: LoadedModel, flights: Waiting[]): Promise<void> {
  const width = model.features.columns.length;
  const rows = new Float32Array(flights.length * width);
  flights.forEach(({ query, timeline }, index) => model.features.write(query, timeline, rows, index * width));
  const rawScores = await model.rawScores(rows);
  flights.forEach(({ resolve }, index) =>
    resolve({ rawScore: rawScores[index]!, row: rows.subarray(index * width, (index + 1) * width) }),
  );
}
