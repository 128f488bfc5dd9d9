import type { FeatureQuery } from '../aviation/features/query.js';
import type { Timeline } from '../aviation/timeline/timeline.js';
import { getOrCreate } from '../common/maps.js';
import type { LoadedModel } from './loaded-model.js';

export interface Scored {
  rawScore: number;
  /** The features that the model was given. */
  row: Float32Array;
}

interface PendingFlight {
  query: FeatureQuery;
  timeline: Timeline;
  resolve: (scored: Scored) => void;
  reject: (error: unknown) => void;
}

/**
 * Flights in one ONNX call. An idle inference thread should start early, while larger calls are cheaper for a busy
 * one.
 */
const GROUP_FLIGHTS = { idle: 32, busy: 128 };
const CALLS_TO_STAY_BUSY = 2;

/** Scores flights that come within one turn of the event loop together, in few ONNX calls. */
export class BatchScorer {
  private waiting = new Map<LoadedModel, PendingFlight[]>();
  /** The ONNX calls under way, oldest first. */
  private readonly calls: Promise<unknown>[] = [];

  /** Undefined while the inference thread can take more work. Otherwise a promise that resolves when it can. */
  get backlog(): Promise<unknown> | undefined {
    return this.calls.at(-1 - CALLS_TO_STAY_BUSY);
  }

  score(model: LoadedModel, query: FeatureQuery, timeline: Timeline): Promise<Scored> {
    if (this.waiting.size === 0) setImmediate(() => this.flush());
    return new Promise((resolve, reject) => {
      const flights = getOrCreate(this.waiting, model, () => []);
      const enough = this.calls.length === 0 ? GROUP_FLIGHTS.idle : GROUP_FLIGHTS.busy;
      flights.push({ query, timeline, resolve, reject });
      if (flights.length >= enough) this.start(model, flights.splice(0));
    });
  }

  private flush(): void {
    const groups = this.waiting;
    this.waiting = new Map();
    for (const [model, flights] of groups) if (flights.length > 0) this.start(model, flights);
  }

  private start(model: LoadedModel, flights: PendingFlight[]): void {
    const call: Promise<unknown> = scoreTogether(model, flights)
      .catch((error: unknown) => flights.forEach(({ reject }) => reject(error)))
      .then(() => void this.calls.splice(this.calls.indexOf(call), 1));
    this.calls.push(call);
  }
}

async function scoreTogether(model: LoadedModel, flights: PendingFlight[]): Promise<void> {
  const width = model.features.columns.length;
  const rows = new Float32Array(flights.length * width);
  flights.forEach(({ query, timeline }, index) => model.features.write(query, timeline, rows, index * width));
  const rawScores = await model.rawScores(rows);
  flights.forEach(({ resolve }, index) =>
    resolve({ rawScore: rawScores[index]!, row: rows.subarray(index * width, (index + 1) * width) }),
  );
}
