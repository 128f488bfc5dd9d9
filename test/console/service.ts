import { afterAll, beforeAll, expect } from 'vitest';
import { startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';

/** Changes to `default` that search a small grid in a few seconds. */
export const SMALL_GRID = {
  model: { modelType: 'xgboost', hyperparameters: { maxIter: 20, maxDepth: [2, 4], stepSize: 0.2 } },
  'train.fast': false,
  'train.crossValidation.numFolds': 2,
  'train.sliceRows': 200,
};

/** A server for the calling file, filled in before its first test. By default version 1 of `default` serves. */
export function useServer(env = {}, database = trainedDatabase) {
  const server = {};
  beforeAll(async () => {
    // A browser shares the machine, which must not look like overload.
    const settings = { DATABASE_URL: await database(), FLIGHTCAST_MAX_DELAY_MS: '10000', ...env };
    Object.assign(server, await startServer(settings));
  });
  afterAll(() => server.stop?.());
  return server;
}

export async function finishedRun(server, overrides) {
  const { status, body } = await server.post('/v1/runs', { overrides });
  expect(status, body.detail).toBe(202);
  const read = async () => (await server.get(`/v1/runs/${body.id}`)).body;
  await expect
    .poll(async () => (await read()).finishedAt, { timeout: 170_000, interval: 300 })
    .toBeTypeOf('string');
  return read();
}

export function flightsCsv(...extraRows) {
  const rows = Array.from(
    { length: 60 },
    (_, place) => `2022-03-01,UA,${place + 1},EWR,ORD,0800,0930,${place}`,
  );
  const header =
    'FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ARR_TIME,ARR_DELAY';
  return [header, ...rows, ...extraRows, ''].join('\n');
}
