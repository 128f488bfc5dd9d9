import { type MessagePort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { FINISHED, type LoopRequest, POSTED, runItems, waitForChange } from './protocol.js';

const { counters, port, thread } = workerData as { counters: Int32Array; port: MessagePort; thread: number };

let context: unknown;
for (;;) {
  const posted = Atomics.load(counters, POSTED);
  const request = receiveMessageOnPort(port)?.message as LoopRequest | undefined;
  if (!request) {
    waitForChange(counters, POSTED, posted);
    continue;
  }
  context = request.context ?? context;
  const items = runItems(counters, request, context, thread);
  if (items.length === 0) continue;
  port.postMessage(items);
  Atomics.add(counters, FINISHED, items.length);
  Atomics.notify(counters, FINISHED);
}
