import { type MessagePort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { FINISHED, type Order, POSTED, waitForChange, work } from './protocol.js';

const { counters, port, thread } = workerData as { counters: Int32Array; port: MessagePort; thread: number };

let context: unknown;
for (;;) {
  const posted = Atomics.load(counters, POSTED);
  const order = receiveMessageOnPort(port)?.message as Order | undefined;
  if (!order) {
    waitForChange(counters, POSTED, posted);
    continue;
  }
  context = order.context ?? context;
  const outcomes = work(counters, order, context, thread);
  if (outcomes.length === 0) continue;
  port.postMessage(outcomes);
  Atomics.add(counters, FINISHED, outcomes.length);
  Atomics.notify(counters, FINISHED);
}
