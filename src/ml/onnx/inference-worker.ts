// The entry point of the one thread of a process that runs onnxruntime.
import { parentPort } from 'node:worker_threads';
import { OnnxSession } from './session.js';

export type Task = { session: number } & (
  | { kind: 'load'; graph: Uint8Array; width: number }
  | { kind: 'score'; inputs: Float32Array }
  | { kind: 'release' }
);

/** One for each task, in their order. */
export type Reply = { scores: Float32Array | undefined } | { error: unknown };

const sessions = new Map<number, OnnxSession>();

async function carryOut(task: Task): Promise<Float32Array | undefined> {
  const session = sessions.get(task.session);
  switch (task.kind) {
    case 'load':
      sessions.set(task.session, await OnnxSession.load(task.graph, task.width));
      return undefined;
    case 'score':
      if (!session) throw new Error('This model was released.');
      return session.score(task.inputs);
    case 'release':
      sessions.delete(task.session);
      await session?.release();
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
