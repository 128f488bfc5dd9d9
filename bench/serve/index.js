// Serving, with keys, validation and the prediction log on. The load comes from this process, over loopback.
import os from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from '../support/command.js';
import { inScratchFolder } from '../support/scratch.js';
import { atFixedRate, grpcSender, quantile, restSender, round, watchStolenTime } from './load.js';
import { prepareProduct } from './product.js';
import { startPythonService } from './python-service.js';
import { throughput } from './throughput.js';
import { workloadOf } from './workload.js';

const FLIGHTS = 15_000;
const BATCH_FLIGHTS = 1000;
const STEADY_RATE = 1000;
const CONNECTIONS = [32, 256];

export const options = {
  parts: { type: 'string', default: 'throughput,batch,latency,overload' },
  repeats: { type: 'string', default: '3' },
  seconds: { type: 'string', default: '6' },
  'soak-minutes': { type: 'string', default: '10' },
  scattered: { type: 'boolean' },
  // Keeps the imported data and both models for the next run.
  folder: { type: 'string' },
};

const PARTS = {
  throughput: measureThroughput,
  batch: measureBatch,
  latency: measureLatency,
  overload: measureOverload,
  soak: measureSoak,
};

export default async function benchmark(flags) {
  const parts = flags.parts.split(',');
  const unknown = parts.find((part) => !Object.hasOwn(PARTS, part));
  if (unknown)
    throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(', ')}.`);
  const measure = (folder) => measureIn(folder, parts, flags);
  return flags.folder ? measure(flags.folder) : inScratchFolder(measure);
}

async function measureIn(folder, parts, flags) {
  const product = await prepareProduct(folder);
  const workload = await workloadOf(product, FLIGHTS, flags.scattered);
  const server = await serve(product.home);
  try {
    await warmUp(server, workload.requests);
    const setting = {
      product,
      server,
      ...workload,
      repeats: Number(flags.repeats),
      seconds: Number(flags.seconds),
      soakMinutes: Number(flags['soak-minutes']),
    };
    const result = { ratios: {}, model: workload.hyperparameters };
    for (const part of parts) {
      console.error(`Measuring ${part}…`);
      const stolenShare = watchStolenTime();
      const { ratios, ...figures } = await PARTS[part](setting);
      Object.assign(result.ratios, ratios);
      result[part] = { ...figures, stolenShare: stolenShare() };
      console.error(JSON.stringify({ ratios, ...result[part] }));
    }
    return { ...result, droppedLogRows: await server.metric('flightcast_prediction_log_dropped') };
  } finally {
    await server.stop();
  }
}

function batchesOf(requests, size) {
  return Array.from({ length: requests.length / size }, (_, index) =>
    requests.slice(index * size, (index + 1) * size),
  );
}

/** Reads the days in question into memory, as the present always is, and warms up the compiler. */
async function warmUp(server, requests) {
  for (const flights of batchesOf(requests, BATCH_FLIGHTS)) {
    const { results } = await (await server.call('/v1/predictions/batch', { flights })).json();
    const failed = results.find(({ error }) => error);
    if (failed) throw new Error(`A flight was not scored: ${failed.error.detail}`);
  }
}

/** The Python service has a worker for each core. Flightcast is timed as one process, and with as many replicas. */
async function measureThroughput({ product, server, requests, hyperparameters, repeats, seconds }) {
  const python = await startPythonService(product, hyperparameters, requests.length);
  const others = [];
  const turns = [];
  try {
    while (others.length + 1 < os.availableParallelism()) others.push(await serve(product.home));
    for (const other of others) await warmUp(other, requests);
    const predictionsOf = (servers) => ({
      urls: servers.map(({ url }) => `${url}/v1/predictions`),
      headers: server.headers,
      bodies: requests.map((request) => JSON.stringify(request)),
    });
    const targets = {
      ours: predictionsOf([server]),
      replicas: predictionsOf([server, ...others]),
      python,
      // It needs no key, reads no body and answers with one flag.
      emptyRoute: { urls: [`${server.url}/v1/access`] },
    };
    for (const target of Object.values(targets)) await throughput(target, { connections: 256, seconds: 5 });
    for (let repeat = 0; repeat < repeats; repeat++) {
      for (const connections of CONNECTIONS) {
        for (const [name, target] of Object.entries(targets))
          turns.push({
            name,
            connections,
            rate: await throughput(target, { connections, seconds: seconds / 2 }),
          });
      }
    }
  } finally {
    await Promise.all([python, ...others].map(({ stop }) => stop()));
  }
  const perSecond = {};
  for (const { name, connections, rate } of turns) ((perSecond[name] ??= {})[connections] ??= []).push(rate);
  // Each server counts at the number of callers that suits it best.
  const best = (name) => Math.max(...Object.values(perSecond[name]).map((rates) => quantile(rates, 0.5)));
  const ratio = (ours, theirs) => round(best(ours) / best(theirs));
  return {
    ratios: {
      throughputToPythonService: ratio('ours', 'python'),
      throughputToEmptyRoute: ratio('ours', 'emptyRoute'),
      replicasThroughputToPythonService: ratio('replicas', 'python'),
    },
    perSecond,
  };
}

async function measureBatch({ server, requests, bareOnnx, repeats }) {
  const sender = restSender(server, '/v1/predictions/batch');
  const bodies = batchesOf(requests, BATCH_FLIGHTS).map((flights) => JSON.stringify({ flights }));
  const timed = async (work) => {
    const start = performance.now();
    await work();
    return performance.now() - start;
  };
  const [ours, bare] = [[], []];
  for (let repeat = 0; repeat < repeats; repeat++) {
    for (const [index, body] of bodies.entries()) {
      ours.push(await timed(() => sender.send(body).then(expectOk)));
      bare.push(await timed(() => bareOnnx(index * BATCH_FLIGHTS, (index + 1) * BATCH_FLIGHTS)));
    }
  }
  sender.close();
  const [oursMs, bareOnnxMs] = [ours, bare].map((times) => round(quantile(times, 0.5)));
  return { ratios: { batchTimeToBareOnnx: round(oursMs / bareOnnxMs) }, oursMs, bareOnnxMs };
}

function expectOk(status) {
  if (status !== 200) throw new Error(`A batch got status ${status}`);
}

/** Latencies are given by status, so any refusal shows. */
async function measureLatency({ server, requests, seconds }) {
  const figures = {};
  for (const [protocol, sender] of Object.entries({ rest: restSender(server), grpc: grpcSender(server) })) {
    const measure = (duration) =>
      atFixedRate(sender, requests, { perSecond: STEADY_RATE, seconds: duration });
    await measure(10);
    figures[protocol] = {
      idle: await measure(2 * seconds),
      duringRetrain: await duringRetrain(server, () => measure(3 * seconds)),
    };
    sender.close();
  }
  return figures;
}

async function duringRetrain(server, measure) {
  const { id } = await (await server.call('/v1/runs', {})).json();
  const status = async () => (await (await server.call(`/v1/runs/${id}`)).json()).status;
  while ((await status()) === 'queued') await sleep(100);
  const figures = await measure();
  if ((await status()) !== 'running')
    throw new Error('The retrain ended before the measurement. Lower --seconds.');
  await server.call(`/v1/runs/${id}/cancel`, {});
  while ((await status()) === 'running') await sleep(100);
  return figures;
}

/** Offers far more than can be scored. Batches let this process outrun the server from the same machine. */
async function measureOverload({ server, requests, seconds }) {
  const sender = restSender(server, '/v1/predictions/batch');
  const [flightsPerBatch, perSecond] = [100, 600];
  const bodies = batchesOf(requests, flightsPerBatch).map((flights) => JSON.stringify({ flights }));
  const answers = await atFixedRate(sender, bodies, { perSecond, seconds });
  sender.close();
  await sleep(3000);
  return { offeredFlightsPerSecond: flightsPerBatch * perSecond, answers };
}

async function measureSoak({ server, requests, soakMinutes }) {
  const sender = restSender(server);
  const minutes = [];
  while (minutes.length < soakMinutes) {
    const answers = await atFixedRate(sender, requests, { perSecond: STEADY_RATE, seconds: 60 });
    const megabytes = async (metric) => Math.round((await server.metric(metric)) / 2 ** 20);
    minutes.push({
      residentMegabytes: await megabytes('process_resident_memory_bytes'),
      heapMegabytes: await megabytes('nodejs_heap_size_used_bytes'),
      answers,
    });
  }
  sender.close();
  return { minutes };
}
