import { Worker } from 'node:worker_threads';
import type { FittedPreprocessor } from '../transforms/preprocessor.js';
import type { Reply, Task } from './inference-worker.js';

/**
 * onnxruntime blocks the thread that calls it, and a model's trees would push all else out of that core's cache.
 * It cannot be loaded a second time, so a crash of the thread is left to end the process.
 */
class InferenceThread {
  private readonly worker: Worker;
  private readonly unanswered: ((reply: Reply) => void)[] = [];

  constructor() {
    // Native code sees only the main thread's variables.
    process.env.ORT_DISABLE_TELEMETRY = '1';
    this.worker = new Worker(new URL('./inference-worker.js', import.meta.url), { execArgv: [] });
    this.worker.on('message', (reply: Reply) => {
      this.unanswered.shift()!(reply);
      if (this.unanswered.length === 0) this.worker.unref();
    });
  }

  run(task: Task): Promise<Float32Array | undefined> {
    return new Promise((resolve, reject: (error: Error) => void) => {
      this.worker.postMessage(task);
      if (this.unanswered.length === 0) this.worker.ref();
      this.unanswered.push((reply) =>
        'error' in reply ? reject(reply.error as Error) : resolve(reply.scores),
      );
    });
  }
}

let thread: InferenceThread | undefined;
let lastModel = 0;

const run = (task: Task) => (thread ??= new InferenceThread()).run(task);
const abandoned = new FinalizationRegistry<number>((model) => void run({ kind: 'release', model }));

/** A message carries all of a view's buffer. */
const alone = (values: Float32Array) =>
  values.byteLength === values.buffer.byteLength ? values : values.slice();

/** Runs a graph from `toOnnx` beside the event loop. One that is never released goes with the garbage collector. */
export class OnnxScorer {
  private constructor(private readonly model: number) {
    abandoned.register(this, model);
  }

  /** `width` is that of the graph's inputs. With a preprocessor, it scores raw rows instead of those. */
  static async load(
    graph: Uint8Array,
    width: number,
    preprocessor?: FittedPreprocessor,
  ): Promise<OnnxScorer> {
    const model = ++lastModel;
    await run({ kind: 'load', model, graph, width, preprocessor });
    return new OnnxScorer(model);
  }

  /** The raw score of each row. The rows are copied at once, and all models take turns. */
  score(rows: Float32Array): Promise<Float32Array> {
    return run({ kind: 'score', model: this.model, rows: alone(rows) }) as Promise<Float32Array>;
  }

  async release(): Promise<void> {
    await run({ kind: 'release', model: this.model });
  }
}
