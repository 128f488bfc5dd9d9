// From files to a first prediction, with the paper's protocol, on a new embedded Postgres.
// The flights are one real month repeated over later dates, so the model's scores mean nothing.
import path from 'node:path';
import { serve } from '../support/command.js';
import { referencePaths, writeRepeatedFlights, writeRepeatedWeather } from '../support/repeated-month.js';
import { onNewDatabase } from '../support/scratch.js';

export const options = { copies: { type: 'string', default: '30' } };

const FLIGHT = { carrier: 'UA', origin: 'EWR', destination: 'ORD', scheduledDeparture: '2012-05-20T17:30' };

export default async function benchmark(flags) {
  const copies = Number(flags.copies);
  if (!Number.isInteger(copies) || copies < 1)
    throw new Error('--copies must be a whole number of at least 1');
  const small = await filesToModel(Math.ceil(copies / 10));
  const large = copies === 1 ? small : await filesToModel(copies);
  const growth = (figure) => Number((large[figure] / small[figure]).toFixed(2));
  return {
    ratios: {
      largeRowsToSmall: growth('flights'),
      largeTimeToSmall: growth('seconds'),
      largeMemoryToSmall: growth('peakMegabytes'),
    },
    data: 'Synthetic: us-2012-05 repeated every 28 days. Memory is the resident size of all processes, Postgres included.',
    small,
    large,
  };
}

function filesToModel(copies) {
  return onNewDatabase(async ({ folder, home, run, measure }) => {
    console.error(`Writing us-2012-05 × ${copies}…`);
    const inputs = [
      writeRepeatedFlights(path.join(folder, 'flights.csv.gz'), copies),
      writeRepeatedWeather(path.join(folder, 'weather.txt.gz'), copies),
    ];
    const imported = await measure(() => run(['import', ...referencePaths(), ...inputs]));
    const trained = await measure(() => run(['train', 'paper', '--set', 'train.fast=true']));
    const served = await measure(() => firstPrediction(home));
    const steps = { import: imported.cost, train: trained.cost, serve: served.cost };
    const stored = (kind) => imported.result.files.find((file) => file.kind === kind).stored;
    const all = Object.values(steps);
    return {
      flights: stored('flights'),
      observations: stored('observations'),
      trainingRows: trained.result.data.development.rows,
      seconds: Number(all.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(1)),
      peakMegabytes: Math.max(...all.map((cost) => cost.peakMegabytesWithPostgres)),
      steps,
      trainingSteps: trained.result.timings,
    };
  });
}

async function firstPrediction(home) {
  const server = await serve(home);
  try {
    const request = { ...FLIGHT, model: 'paper', asOf: '2012-05-20T19:30:00Z' };
    const response = await server.call('/v1/predictions', request);
    if (!response.ok) throw new Error(`The prediction failed: ${await response.text()}`);
  } finally {
    await server.stop();
  }
}
