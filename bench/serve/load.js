import fs from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import v8 from 'node:v8';
import grpc from '@grpc/grpc-js';
import { PredictionServiceService } from '#src/platform/grpc/generated/flightcast/v1/prediction.js';

export const round = (value, digits = 2) => Number(value.toFixed(digits));
export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** Each sender's `send(request)` resolves with an HTTP status or its gRPC equal. */
export function restSender({ url, headers }, route = '/v1/predictions') {
  const agent = new http.Agent({ keepAlive: true, maxSockets: 2000 });
  const { hostname, port } = new URL(url);
  const send = (request) =>
    new Promise((resolve, reject) => {
      const onAnswer = (response) => response.resume().on('end', () => resolve(response.statusCode));
      const body = typeof request === 'string' ? request : JSON.stringify(request);
      http
        .request({ hostname, port, path: route, method: 'POST', headers, agent }, onAnswer)
        .on('error', reject)
        .end(body);
    });
  return { send, close: () => agent.destroy() };
}

/** Plain HTTP/2 frames: a grpc-js client costs as much as the server, and would measure itself on a small machine. */
export function grpcSender({ grpcAddress, headers: { authorization } }) {
  const { path, requestSerialize } = PredictionServiceService.predict;
  const session = http2.connect(`http://${grpcAddress}`);
  const headers = {
    ':method': 'POST',
    ':path': path,
    'content-type': 'application/grpc',
    te: 'trailers',
    authorization,
  };
  const frames = new Map();
  const frameOf = (request) => {
    const frame = Buffer.concat([Buffer.alloc(5), requestSerialize({ explain: false, ...request })]);
    frame.writeUInt32BE(frame.length - 5, 1);
    frames.set(request, frame);
    return frame;
  };
  const send = (request) =>
    new Promise((resolve, reject) => {
      const onHeaders = ({ 'grpc-status': code }) => code && resolve(code === '0' ? 200 : grpc.status[code]);
      const stream = session
        .request(headers)
        .on('response', onHeaders)
        .on('trailers', onHeaders)
        .on('error', reject);
      stream.resume().end(frames.get(request) ?? frameOf(request));
    });
  return { send, close: () => session.close() };
}

/** A pause of this process would be charged to the server, so it collects young objects often and old ones seldom. */
async function withShortPauses(work) {
  v8.setFlagsFromString(
    '--no-allocation-site-pretenuring --minor-gc-task-trigger=10 --heap-growing-percent=3000',
  );
  try {
    return await work();
  } finally {
    v8.setFlagsFromString('--minor-gc-task-trigger=80 --heap-growing-percent=0');
  }
}

/** Gives a function for the share of the time since now that the host gave to other virtual machines. Linux only. */
export function watchStolenTime() {
  const ticks = () => fs.readFileSync('/proc/stat', 'utf8').split(/\s+/).slice(1, 9).map(Number);
  if (!fs.existsSync('/proc/stat')) return () => undefined;
  const before = ticks();
  return () => {
    const spent = ticks().map((count, index) => count - before[index]);
    return round(spent.at(-1) / spent.reduce((sum, count) => sum + count), 3);
  };
}

/** An open loop. Latency counts from when a request was due, so a stall is charged to all that it held up. */
export const atFixedRate = (...parameters) => withShortPauses(() => sendAtRate(...parameters));

async function sendAtRate({ send }, requests, { perSecond, seconds }) {
  const stolenShare = watchStolenTime();
  const count = perSecond * seconds;
  const latencies = new Map();
  const start = performance.now();
  let answered = 0;
  for (let sent = 0; sent < count; sent++) {
    const due = start + (1000 * sent) / perSecond;
    if (due > performance.now()) await sleep(1);
    const from = Math.min(due, performance.now());
    const answer = send(requests[sent % requests.length]).catch((error) => error.code);
    void answer.then((status) => {
      if (!latencies.has(status)) latencies.set(status, []);
      latencies.get(status).push(performance.now() - from);
      answered++;
    });
  }
  while (answered < count) await sleep(10);
  const summary = (values) => ({
    count: values.length,
    p50Ms: round(quantile(values, 0.5)),
    p99Ms: round(quantile(values, 0.99)),
    maxMs: round(quantile(values, 1)),
  });
  const byStatus = [...latencies].map(([status, values]) => [status, summary(values)]);
  return { ...Object.fromEntries(byStatus), stolenShare: stolenShare() };
}
