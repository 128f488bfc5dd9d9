// Times `flightcast import` from start to exit, on us-2012-05 and on copies of it over other dates.
import path from 'node:path';
import { referencePaths, writeRepeatedFlights } from '../support/repeated-month.js';
import { onNewDatabase } from '../support/scratch.js';

export const options = { copies: { type: 'string', default: '10' } };

export default async function benchmark({ copies }) {
  const small = await importCopies(1);
  const large = await importCopies(Number(copies));
  return { ratios: { largeTimeToSmall: Number((large.seconds / small.seconds).toFixed(2)) }, small, large };
}

function importCopies(copies) {
  return onNewDatabase(async ({ folder, run, measure }) => {
    await run(['import', ...referencePaths()]);
    const file = writeRepeatedFlights(path.join(folder, 'flights.csv.gz'), copies);
    const { result, cost } = await measure(() => run(['import', file]));
    const [{ read, stored }] = result.files;
    if (stored !== read) throw new Error(`Only ${stored} of ${read} flights were stored`);
    return { flights: stored, rowsPerSecond: Math.round(stored / cost.seconds), ...cost };
  });
}
