import { AirportDirectory } from '#src/aviation/airports/airport-directory.js';
import { recognise } from '#src/imports/reading/recognise.js';

/** Reads weather text as `import` does, without a database. `options` may hold `reference` rows and `reportsUntil`. */
export async function readWeather(text, { reference = [], ...options } = {}) {
  const result = { observations: [], forecasts: [], rejected: [], skipped: [], warnings: [] };
  const output = {
    observation: (observation) => result.observations.push(observation),
    forecast: (forecast) => result.forecasts.push(forecast),
    reject: ({ message }, line) => result.rejected.push({ line, message }),
    skip: (what) => result.skipped.push(what),
    warn: (message) => result.warnings.push(message),
  };
  const content = await recognise({
    type: 'text',
    async *bytes() {
      yield Buffer.from(text);
    },
  });
  const directory = new AirportDirectory(reference);
  const batches = content.read({
    directory,
    fileName: 'weather',
    importedAt: Date.now(),
    output,
    ...options,
  });
  while (!(await batches.next()).done);
  return result;
}
