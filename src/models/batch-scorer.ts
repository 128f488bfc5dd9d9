import type { FeatureQuery } from '../aviation/features/query.js';
import type { Timeline } from '../aviation/timeline/timeline.js';
import { getOrCreate } from '../common/maps.js';
import type { LoadedModel } from './loaded-model.js';

export interface Scored {
  rawScore: number;
  /** The features that the model was given. */
  row: Float32Array;
}

interface Waiting {
  query: FeatureQuery;
  timeline: Timeline;
  resolve: (scored: Scored) => void;
  reject: (error: unknown) => void;
}

/** An idle inference thread should start early. For a busy one, larger calls fetch the model's trees less often. */
const GROUP_FLIGHTS = { idle: 32, busy: 128 };
const AMPLE_CALLS = 2;

/** Scores flights that come within one turn of the event loop together, in few ONNX calls. */
export class BatchScorer {
  private waiting = new Map<LoadedModel, Waiting[]>();
  /** Those under way, oldest first. */
  private readonly calls: Promise<unknown>[] = [];

  /** While more calls are under way than keep the inference thread busy, a promise for when they no longer are. */
  get backlog(): Promise<unknown> | undefined {
    return this.calls.at(-1 - AMPLE_CALLS);
  }

  score(model: LoadedModel, query: FeatureQuery, timeline: Timeline): Promise<Scored> {
    if (this.waiting.size === 0) setImmediate(() => this.flush());
    return new Promise((resolve, reject) => {
      const flights = getOrCreate(this.waiting, model, () => []);
      const enough = this.calls.length === 0 ? GROUP_FLIGHTS.idle : GROUP_FLIGHTS.busy;
      if (flights.push({ query, timeline, resolve, reject }) >= enough) this.start(model, flights.splice(0));
    });
  }

  private flush(): void {
    const groups = this.waiting;
    this.waiting = new Map();
    for (const [model, flights] of groups) if (flights.length > 0) this.start(model, flights);
  }

  private start(model: LoadedModel, flights: Waiting[]): void {
    const call: Promise<unknown> = scoreTogether(model, flights)
      .catch((error: unknown) => flights.forEach(({ reject }) => reject(error)))
      .then(() => void this.calls.splice(this.calls.indexOf(call), 1));
    this.calls.push(call);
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
