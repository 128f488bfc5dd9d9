import { Worker } from 'node:worker_threads';
import type { FittedPreprocessor } from '../transforms/preprocessor.js';
import type { InferenceReply, InferenceRequest } from './inference-worker.js';

/**
 * onnxruntime gets a thread of its own, because it blocks its caller and a model's trees would evict everything else
 * from that core's cache. It cannot be loaded twice, so a crash of this thread is left to end the process.
 */
class InferenceThread {
  private readonly worker: Worker;
  private readonly unanswered: ((reply: InferenceReply) => void)[] = [];

  constructor() {
    // Native code sees only the main thread's variables.
    process.env.ORT_DISABLE_TELEMETRY = '1';
    this.worker = new Worker(new URL('./inference-worker.js', import.meta.url), { execArgv: [] });
    this.worker.on('message', (reply: InferenceReply) => {
      this.unanswered.shift()!(reply);
      if (this.unanswered.length === 0) this.worker.unref();
    });
  }

  run(request: InferenceRequest): Promise<Float32Array | undefined> {
    return new Promise((resolve, reject: (error: Error) => void) => {
      this.worker.postMessage(request);
      if (this.unanswered.length === 0) this.worker.ref();
      this.unanswered.push((reply) =>
        'error' in reply ? reject(reply.error as Error) : resolve(reply.scores),
      );
    });
  }
}

let thread: InferenceThread | undefined;
let lastModel = 0;

const run = (request: InferenceRequest) => (thread ??= new InferenceThread()).run(request);
const abandoned = new FinalizationRegistry<number>((model) => void run({ kind: 'release', model }));

/** Posting a view copies its whole buffer, so a view of part of one is copied out first. */
const withOwnBuffer = (values: Float32Array) =>
  values.byteLength === values.buffer.byteLength ? values : values.slice();

/** Runs a graph from `toOnnx` on the inference thread. If it is never released, garbage collection releases it. */
export class OnnxScorer {
  private constructor(private readonly model: number) {
    abandoned.register(this, model);
  }

  /** `width` is the number of the graph's inputs. With a preprocessor, `score` takes raw rows instead of inputs. */
  static async load(
    graph: Uint8Array,
    width: number,
    preprocessor?: FittedPreprocessor,
  ): Promise<OnnxScorer> {
    const model = ++lastModel;
    await run({ kind: 'load', model, graph, width, preprocessor });
    return new OnnxScorer(model);
  }

  /** The raw score of each row. `rows` is copied before this returns. All models share one queue. */
  score(rows: Float32Array): Promise<Float32Array> {
    return run({ kind: 'score', model: this.model, rows: withOwnBuffer(rows) }) as Promise<Float32Array>;
  }

  async release(): Promise<void> {
    await run({ kind: 'release', model: this.model });
  }
}
