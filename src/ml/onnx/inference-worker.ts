// The entry point of the one thread of a process that runs onnxruntime.
import { parentPort } from 'node:worker_threads';
import { type FittedPreprocessor, Preprocessor } from '../transforms/preprocessor.js';
import { OnnxSession } from './session.js';

export type Task = { model: number } & (
  | { kind: 'load'; graph: Uint8Array; width: number; preprocessor: FittedPreprocessor | undefined }
  | { kind: 'score'; rows: Float32Array }
  | { kind: 'release' }
);

/** One for each task, in their order. */
export type Reply = { scores: Float32Array | undefined } | { error: unknown };

const models = new Map<number, { session: OnnxSession; preprocessor: Preprocessor | undefined }>();

async function carryOut(task: Task): Promise<Float32Array | undefined> {
  const model = models.get(task.model);
  switch (task.kind) {
    case 'load': {
      const preprocessor = task.preprocessor && new Preprocessor(task.preprocessor);
      models.set(task.model, { preprocessor, session: await OnnxSession.load(task.graph, task.width) });
      return undefined;
    }
    case 'score':
      if (!model) throw new Error('This model was released.');
      return model.session.score(model.preprocessor?.apply(task.rows) ?? task.rows);
    case 'release':
      models.delete(task.model);
      await model?.session.release();
      return undefined;
  }
}

const reply = (message: Reply) => parentPort!.postMessage(message);

let previous = Promise.resolve();
parentPort!.on('message', (task: Task) => {
  previous = previous
    .then(() => carryOut(task))
    .then(
      (scores) => reply({ scores }),
      (error: unknown) => reply({ error }),
    );
});
