import { createRequire } from 'node:module';

export const ONNX_NAMES = { inputs: 'inputs', rawScore: 'raw_score', probability: 'probability' } as const;

/** The part of onnxruntime-node in use; version 1.17.0 ships no declarations. */
interface Runtime {
  InferenceSession: { create(graph: Uint8Array, options: object): Promise<InferenceSession> };
  Tensor: new (type: 'float32', data: Float32Array, dimensions: number[]) => object;
}

interface InferenceSession {
  run(feeds: Record<string, object>, fetches: string[]): Promise<Record<string, { data: Float32Array }>>;
  release(): Promise<void>;
}

/** Runs a graph from `toOnnx` in the calling thread. The runtime aborts if two threads of a process load it. */
export class OnnxSession {
  private constructor(
    private readonly runtime: Runtime,
    private readonly session: InferenceSession,
    private readonly width: number,
  ) {}

  /** `width` is the number of the graph's inputs. */
  static async load(graph: Uint8Array, width: number): Promise<OnnxSession> {
    const runtime = createRequire(import.meta.url)('onnxruntime-node') as Runtime;
    const options = {
      intraOpNumThreads: 1,
      interOpNumThreads: 1,
      executionMode: 'sequential',
      logSeverityLevel: 3,
    };
    return new OnnxSession(runtime, await runtime.InferenceSession.create(graph, options), width);
  }

  /** The raw score of each row of model inputs. It blocks the thread while it runs. */
  async score(inputs: Float32Array): Promise<Float32Array> {
    const { runtime, session, width } = this;
    if (inputs.length === 0) return new Float32Array(0);
    const tensor = new runtime.Tensor('float32', inputs, [inputs.length / width, width]);
    const outputs = await session.run({ [ONNX_NAMES.inputs]: tensor }, [ONNX_NAMES.rawScore]);
    return outputs[ONNX_NAMES.rawScore]!.data;
  }

  release(): Promise<void> {
    return this.session.release();
  }
}
