// The entry point of the one thread of a process that runs onnxruntime.
import { parentPort } from 'node:worker_threads';
import { type FittedPreprocessor, Preprocessor } from '../transforms/preprocessor.js';
import { OnnxSession } from './session.js';

export type InferenceRequest = { model: number } & (
  | { kind: 'load'; graph: Uint8Array; width: number; preprocessor: FittedPreprocessor | undefined }
  | { kind: 'score'; rows: Float32Array }
  | { kind: 'release' }
);

/** Every request gets one reply, in the order of the requests. */
export type InferenceReply = { scores: Float32Array | undefined } | { error: unknown };

const models = new Map<number, { session: OnnxSession; preprocessor: Preprocessor | undefined }>();

async function handle(request: InferenceRequest): Promise<Float32Array | undefined> {
  const model = models.get(request.model);
  switch (request.kind) {
    case 'load': {
      const preprocessor = request.preprocessor && new Preprocessor(request.preprocessor);
      models.set(request.model, {
        preprocessor,
        session: await OnnxSession.load(request.graph, request.width),
      });
      return undefined;
    }
    case 'score':
      if (!model) throw new Error('This model was released.');
      return model.session.score(model.preprocessor?.apply(request.rows) ?? request.rows);
    case 'release':
      models.delete(request.model);
      await model?.session.release();
      return undefined;
  }
}

const reply = (message: InferenceReply) => parentPort!.postMessage(message);

let previous = Promise.resolve();
parentPort!.on('message', (request: InferenceRequest) => {
  previous = previous
    .then(() => handle(request))
    .then(
      (scores) => reply({ scores }),
      (error: unknown) => reply({ error }),
    );
});
