import http from 'node:http';
import http2 from 'node:http2';
import { setTimeout as sleep } from 'node:timers/promises';
import grpc from '@grpc/grpc-js';
import autocannon from 'autocannon';
import { PredictionServiceService } from '#src/platform/grpc/generated/flightcast/v1/prediction.js';

const CONNECTIONS = 64;

export const round = (value, digits = 2) => Number(value.toFixed(digits));
export const quantile = (values, share) =>
  values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** Answers a second under a closed loop, with each connection sending its own share of the bodies. */
export async function throughput({ url, headers = { 'content-type': 'application/json' }, bodies }, seconds) {
  let connection = 0;
  const setupClient = (client) => {
    const own = connection++;
    client.setRequests(
      bodies.filter((_, index) => index % CONNECTIONS === own).map((body) => ({ method: 'POST', body })),
    );
  };
  const result = await autocannon({
    url,
    headers,
    connections: CONNECTIONS,
    duration: seconds,
    ...(bodies && { setupClient }),
  });
  if (result.non2xx + result.errors > 0)
    throw new Error(`${result.non2xx + result.errors} requests to ${url} failed`);
  return Math.round(result.requests.average);
}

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

/** An open loop. Latency counts from when a request was due, so a stall is charged to all that it held up. */
export async function atFixedRate({ send }, requests, { perSecond, seconds }) {
  const latencies = new Map();
  const underWay = new Set();
  const start = performance.now();
  for (let sent = 0; sent < perSecond * seconds; sent++) {
    const due = start + (1000 * sent) / perSecond;
    if (due > performance.now()) await sleep(1);
    const from = Math.min(due, performance.now());
    const answer = send(requests[sent % requests.length]).catch((error) => error.code);
    const call = answer.then((status) => {
      if (!latencies.has(status)) latencies.set(status, []);
      latencies.get(status).push(performance.now() - from);
      underWay.delete(call);
    });
    underWay.add(call);
  }
  await Promise.all(underWay);
  const summary = (values) => ({
    count: values.length,
    p50Ms: round(quantile(values, 0.5)),
    p99Ms: round(quantile(values, 0.99)),
    maxMs: round(quantile(values, 1)),
  });
  return Object.fromEntries([...latencies].map(([status, values]) => [status, summary(values)]));
}
