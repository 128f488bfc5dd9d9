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

/** A call to the inference thread costs about as much as a few rows. With more, it would start too late. */
const GROUP_FLIGHTS = 32;

/** Scores flights that come within one turn of the event loop together, in few ONNX calls. */
export class Scorer {
  private waiting = new Map<LoadedModel, Waiting[]>();

  score(model: LoadedModel, query: FlightQuery, timeline: Timeline): Promise<Scored> {
    if (this.waiting.size === 0) setImmediate(() => this.flush());
    return new Promise((resolve, reject) => {
      const flights = getOrCreate(this.waiting, model, () => []);
      if (flights.push({ query, timeline, resolve, reject }) === GROUP_FLIGHTS)
        start(model, flights.splice(0));
    });
  }

  private flush(): void {
    const groups = this.waiting;
    this.waiting = new Map();
    for (const [model, flights] of groups) if (flights.length > 0) start(model, flights);
  }
}

function start(model: LoadedModel, flights: Waiting[]): void {
  scoreTogether(model, flights).catch((error: unknown) => flights.forEach(({ reject }) => reject(error)));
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
