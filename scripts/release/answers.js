// What a release answers from its filled database. Nothing that is asked depends on the day of asking.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { lastDayFile, lastDayFlights } from './history.js';
import { until } from './program.js';

const BUNDLES = { 'trees@2': 'tree-model.zip', 'regression@1': 'linear-model.zip' };

const EXPORTS = {
  'flights.csv.gz': ['export', 'flights'],
  'observations.csv.gz': ['export', 'observations'],
  'rejected.csv.gz': ['export', 'rejected', '1'],
  'scored.csv.gz': ['predict', 'last-day.csv', '--model', 'regression'],
};

const READS = [
  '/v1/keys',
  '/v1/alerts',
  '/v1/imports',
  '/v1/flights?from=2023-06-12&carrier=AA&origin=EWR',
  '/v1/weather?airport=ORD&asOf=2023-06-12T15:00Z&hours=2',
  '/v1/experiments/trees',
  '/v1/runs/1',
  '/v1/models/trees',
  '/v1/models/trees/history',
  '/v1/drift-reports/1',
  '/v1/schedules/trees/drift',
];

function predictionRequests() {
  const flights = lastDayFlights();
  const request = (index, leadMinutes, more) => {
    const { carrier, flightNumber, origin, destination, scheduledDeparture } = flights[index];
    const asOf = new Date(Date.parse(scheduledDeparture) - leadMinutes * 60_000).toISOString();
    return { carrier, flightNumber, origin, destination, scheduledDeparture, asOf, ...more };
  };
  return [
    request(2, 120, { explain: true }),
    request(15, 10),
    request(29, 900),
    request(5, 3000),
    request(0, 60, { weather: { origin: 'KEWR 120951Z 28025G38KT 1/4SM +TSRA VV002 20/19 A2941' } }),
    request(9, 120, { carrier: 'B6', destination: 'BOS' }),
  ];
}

/** Resolves with the answers, after passing bundles and exports to `write(name, content)`. */
export async function recordAnswers(program, key, write) {
  const inputs = { 'last-day.csv': lastDayFile() };
  for (const [name, content] of Object.entries(inputs)) program.writeFile(name, content);
  for (const [file, command] of Object.entries(EXPORTS)) write(file, gzipSync(await program.run(...command)));
  for (const [model, file] of Object.entries(BUNDLES)) {
    await program.run('models', 'export', model, file);
    write(file, fs.readFileSync(path.join(program.folder, file)));
  }

  return program.serving(key, async (call) => {
    const predictions = [];
    for (const model of ['trees', 'trees@1', 'regression']) {
      for (const flight of predictionRequests()) {
        const request = { ...flight, model };
        predictions.push({ request, answer: await call('/v1/predictions', request) });
      }
    }
    const logged = `/v1/predictions/${predictions[0].answer.id}`;
    await until('the prediction log', () => call(logged).catch(() => undefined));
    const reads = {};
    for (const route of [...READS, logged]) reads[route] = await call(route);
    return { bundles: BUNDLES, exports: EXPORTS, inputs, predictions, reads };
  });
}
