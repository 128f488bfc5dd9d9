import { parse } from 'csv-parse/sync';
import { expect, onTestFinished, test } from 'vitest';
import { backtest } from '../support/backtest.ts';
import { writeScratchFile } from '../support/files.ts';
import { grpcClient } from '../support/grpc.ts';
import { FLIGHT, predict, requestAhead, scheduleOf } from '../support/prediction.ts';
import { flightcast, flightcastJson, startServer } from '../support/program.ts';
import { syntheticHistory, trainedDatabase } from '../support/synthetic.ts';

function flightFile(flights) {
  const rows = flights.map(scheduleOf);
  return writeScratchFile('flights.csv', [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'));
}

test('the trainer, ONNX, REST, gRPC and the command agree, missing values included', async () => {
  const env = { DATABASE_URL: await trainedDatabase() };
  const stored = syntheticHistory().flights.filter((_, index) => index % 61 === 0);
  const later = (flight) => ({
    ...flight,
    scheduledDeparture: flight.scheduledDeparture + 9e9,
    scheduledArrival: flight.scheduledArrival + 9e9,
  });
  const flights = [
    ...stored,
    later(stored[0]),
    { ...stored[1], carrier: 'ZZ', tailNumber: null, destination: 'LHR' },
  ].reverse();
  const requests = flights.map((flight) => requestAhead(flight, 45));

  const server = await startServer(env);
  const grpc = grpcClient(server.grpcAddress, 'flightcast.v1.PredictionService');
  onTestFinished(() => (grpc.close(), server.stop()));
  const command = await flightcast(['predict', flightFile(flights), '--lead-minutes', '45'], env);
  const { own, onnx } = await backtest(env.DATABASE_URL, flights, () => 45);
  const channels = {
    onnx: onnx.map((probability) => ({ probability })),
    single: await Promise.all(requests.map((request) => predict(server, request))),
    batch: (await server.post('/v1/predictions/batch', { flights: requests })).body.results,
    grpc: await Promise.all(requests.map((request) => grpc.call('Predict', request))),
    command: parse(command.stdout, { columns: true }),
  };
  expect(new Set(own).size).toBeGreaterThan(flights.length / 2);
  for (const [channel, results] of Object.entries(channels)) {
    expect(
      results.map(({ probability }) => Number(probability)),
      channel,
    ).toEqual(own.map((probability) => expect.closeTo(probability, 5)));
  }
});

test('a restart serves the same model', async () => {
  const env = { DATABASE_URL: await trainedDatabase() };
  const answerOfOneRun = async () => {
    const server = await startServer(env);
    const answer = await predict(server, { ...FLIGHT, explain: true }).finally(() => server.stop());
    return { ...answer, id: undefined };
  };
  expect(await answerOfOneRun()).toEqual(await answerOfOneRun());
});

test('the command keeps a bad row in its place, and refuses a file that holds no flights', async () => {
  const env = { DATABASE_URL: await trainedDatabase() };
  const file = writeScratchFile(
    'flights.csv',
    'FL_DATE,ORIGIN,DEST,CRS_DEP_TIME\n2023-06-18,EWR,ORD,0900\n2023-06-18,QQQQ,ORD,0900\n2023-06-02,ORD,DEN,1400\n',
  );
  expect((await flightcastJson(['predict', file], env)).results).toMatchObject([
    {
      line: 2,
      asOf: '2023-06-18T11:00:00Z',
      probability: expect.any(Number),
      warnings: 'unseen_carrier',
      error: null,
    },
    { line: 3, probability: null, error: expect.stringContaining('QQQQ') },
    { line: 4, origin: 'ORD', model: 'default@1' },
  ]);
  expect(await flightcast(['predict', writeScratchFile('notes.txt', 'milk\neggs\n')], env)).toMatchObject({
    exitCode: 2,
    stdout: '',
  });
});
