import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { validated } from '#src/platform/http/validation.js';
import { PredictionRequest } from '#src/predictions/request/prediction-request.dto.js';
import { quickCheck } from '#src/predictions/request/quick-check.js';
import { grpcClient, status } from '../support/grpc.ts';
import { codesOf, FLIGHT, predict } from '../support/prediction.ts';
import { startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';

let server, grpc;
beforeAll(async () => {
  server = await startServer({ DATABASE_URL: await trainedDatabase() });
  grpc = grpcClient(server.grpcAddress, 'flightcast.v1.PredictionService');
});
afterAll(() => (grpc.close(), server.stop()));

const ask = (changes) => predict(server, { ...FLIGHT, ...changes });
const probabilityOf = async (changes) => (await ask(changes)).probability;

test('an answer has the probability, falling bands, the model and the weather used', async () => {
  const answer = await ask({});
  expect(answer).toMatchObject({
    target: { rule: 'any', thresholdMinutes: 15 },
    model: { name: 'default', version: 1 },
    asOf: '2023-06-18T19:30:00Z',
    weather: {
      origin: { status: 'fresh', station: 'KEWR', observedAt: '2023-06-18T18:51:00Z' },
      destination: { station: 'KIAH' },
    },
    reasons: [],
    warnings: [],
  });
  expect(answer.bands.map((band) => band.atLeastMinutes)).toEqual([15, 30, 60, 120]);
  const chances = answer.bands.map((band) => band.probability);
  expect(chances[0]).toBe(answer.probability);
  expect(chances).toEqual(chances.toSorted((a, b) => b - a));
  expect(chances[3]).toBeLessThan(chances[0]);
});

test.each([
  { origin: 'kewr', destination: 'iah', carrier: 'ua', flightNumber: '01545' },
  { scheduledDeparture: '2023-06-18T21:30:00Z', asOf: '2023-06-18T12:30-07:00' },
  { scheduledDurationMinutes: undefined, scheduledArrival: '2023-06-18T18:20' },
  { model: 'default@1', tailNumber: null },
])('%j is the same flight', async (changes) => {
  expect(await probabilityOf(changes)).toBe(await probabilityOf({}));
});

const REFUSALS = [
  ['origin', { origin: 'QQQQ' }, /not a known airport/],
  ['destination', { destination: 'kewr' }, /must differ/],
  ['carrier', { carrier: '' }, /airline code/],
  ['scheduledDeparture', { scheduledDeparture: '2023-02-30T10:00' }, /impossible/],
  ['scheduledDeparture', { scheduledDeparture: '2023-03-12T02:30' }, /does not exist/],
  ['scheduledDeparture', { scheduledDeparture: 'tomorrow' }, /ISO 8601/],
  ['scheduledDurationMinutes', { scheduledDurationMinutes: 0 }, /less than 1/],
  ['scheduledArrival', { scheduledArrival: '2023-06-18T16:00' }, /after scheduledDeparture/],
  ['scheduledArrival', { scheduledArrival: '2023-06-18T19:00' }, /is 150 minutes after/],
  ['asOf', { asOf: '2023-06-18' }, /ISO 8601/],
  ['model', { model: 'default@latest' }, /name and a version/],
  ['weather.origin', { weather: { origin: 'sunny, mostly' } }, /weather\.origin/],
  [
    'weather.destination',
    { weather: { destination: 'TAF KIAH 170520Z 1706/1712 27008KT P6SM FEW250' } },
    /does not cover/,
  ],
];

test.each(REFUSALS)('a bad %s is refused by name: %j', async (field, changes, cause) => {
  const { status: code, headers, body } = await server.post('/v1/predictions', { ...FLIGHT, ...changes });
  expect([code, body.field, headers.get('content-type')]).toEqual([
    400,
    field,
    expect.stringContaining('application/problem+json'),
  ]);
  expect(body.detail).toMatch(cause);
  await expect(grpc.call('Predict', { ...FLIGHT, ...changes })).rejects.toMatchObject({
    code: status.INVALID_ARGUMENT,
    details: expect.stringContaining(field),
  });
});

test.each([
  ['origin', { origin: 11618 }],
  ['origin', { origin: undefined }],
  ['scheduledDurationMinutes', { scheduledDurationMinutes: '110' }],
  ['explain', { explain: 'yes' }],
  ['weather', { weather: 'KEWR 181851Z 27008KT' }],
  ['weather.origin', { weather: { origin: 5 } }],
  ['asof', { asof: '2023-06-18T15:30' }],
])('a wrong type or name in %s is refused: %j', async (field, changes) => {
  expect(await server.post('/v1/predictions', { ...FLIGHT, ...changes })).toMatchObject({
    status: 400,
    body: { field },
  });
});

test('malformed, oversized and unanswerable requests get their own status', async () => {
  const statusOf = async (body, route = '') =>
    (await server.post(`/v1/predictions${route}`, body, { 'content-type': 'application/json' })).status;
  expect(await statusOf('{"carrier":')).toBe(400);
  expect(await statusOf([FLIGHT])).toBe(400);
  expect(await statusOf({ flights: FLIGHT }, '/batch')).toBe(400);
  expect(await statusOf({ flights: Array(10_001).fill(0) }, '/batch')).toBe(400);
  expect(await statusOf({ ...FLIGHT, model: 'x'.repeat(5e6) })).toBe(413);
  expect(await statusOf({ ...FLIGHT, model: 'default@9' })).toBe(404);
  await expect(grpc.call('Predict', { ...FLIGHT, model: 'other' })).rejects.toMatchObject({
    code: status.NOT_FOUND,
  });
});

test.each([
  ['unseen_carrier', { carrier: 'ZZ' }],
  ['unseen_airport', { destination: 'LHR' }],
  ['weather_missing', { destination: 'LHR' }],
  ['duration_estimated', { destination: 'LHR', scheduledDurationMinutes: undefined }],
  ['schedule_only', { asOf: '2023-06-16T12:00' }],
  ['past_departure', { asOf: undefined }],
  ['ambiguous_time', { scheduledDeparture: '2023-11-05T01:30', asOf: '2023-11-05T00:00' }],
  ['feed_missing', { scheduledDeparture: '2023-08-01T12:00', asOf: '2023-08-01T10:00' }],
  ['weather_stale', { scheduledDeparture: '2023-06-22T04:00Z', asOf: '2023-06-22T02:00Z' }],
  ['weather_unused', { weather: { origin: 'TAF KEWR 181720Z 1818/1924 27008KT P6SM FEW250' } }],
])('a flight is scored with the warning %s', async (code, changes) => {
  const answer = await ask(changes);
  expect(codesOf(answer)).toContain(code);
  expect(answer.probability).toBeGreaterThan(0);
});

test('in a batch or a stream, a bad flight gets its own error and the order is kept', async () => {
  const flights = Array.from({ length: 300 }, (_, i) => ({
    ...FLIGHT,
    asOf: new Date(Date.UTC(2023, 5, 18, 12, i)).toISOString(),
  }));
  flights[7].origin = 'QQQQ';
  const expected = flights.map(({ asOf }, i) => (i === 7 ? 'origin' : asOf.replace('.000', '')));
  const answers = [
    (await server.post('/v1/predictions/batch', { flights })).body.results,
    (await grpc.call('PredictBatch', { flights })).results,
    await grpc.stream('PredictStream', flights),
  ];
  for (const results of answers)
    expect(results.map((result) => result.error?.field ?? result.asOf)).toEqual(expected);
  const { body } = await server.post('/v1/predictions/batch', { flights: [null, FLIGHT] });
  expect(body.results).toMatchObject([{ error: { status: 400 } }, { model: { version: 1 } }]);
});

describe('what-if weather', () => {
  const storm = (time) => ({ origin: `KEWR ${time} 27010G35KT 1SM +TSRA OVC006 19/19 A2997` });
  const fair = {
    origin: 'KEWR 181700Z 27006KT 10SM FEW080 20/10 A2997\nKEWR 181925Z 27006KT 10SM FEW080 20/10 A2997',
  };

  test('counts for that request alone', async () => {
    const before = await probabilityOf({});
    const longStorm = { origin: `${storm('181800Z').origin}\n${storm('181925Z').origin}` };
    expect(await probabilityOf({ weather: longStorm })).toBeGreaterThan(
      (await probabilityOf({ weather: fair })) + 0.1,
    );
    expect(await probabilityOf({})).toBe(before);
  });

  test('is marked at its own end, over REST and gRPC alike', async () => {
    const taf = 'TAF KEWR 181720Z 1818/1924 27008KT P6SM FEW250';
    const marksIn = ({ weather }) =>
      ['origin', 'destination'].flatMap((end) =>
        ['supplied', 'forecastSupplied'].filter((mark) => weather[end][mark]).map((mark) => `${end}.${mark}`),
      );
    for (const [weather, marks] of [
      [storm('181925Z'), ['origin.supplied']],
      [undefined, []],
      [{ destination: storm('030151Z').origin }, ['destination.supplied']],
      [{ origin: taf }, ['origin.forecastSupplied']],
      [{ origin: `${storm('181925Z').origin}\n${taf}` }, ['origin.supplied', 'origin.forecastSupplied']],
    ]) {
      expect(marksIn(await ask({ weather }))).toEqual(marks);
      expect(marksIn(await grpc.call('Predict', { ...FLIGHT, weather }))).toEqual(marks);
    }
  });

  test('is taken as current whatever its own time, with a warning', async () => {
    const answer = await ask({ weather: storm('030151Z') });
    expect(codesOf(answer)).toEqual(['weather_adjusted']);
    expect(answer.probability).toBe(await probabilityOf({ weather: storm('181930Z') }));
  });

  test('is named among the reasons, whose effects sum to the raw score', async () => {
    const { reasons, score } = await ask({ weather: storm('181925Z'), explain: true });
    expect(reasons[0]).toMatchObject({ factor: 'originWeather', text: expect.stringContaining('at EWR') });
    expect(reasons[0].effect).toBeGreaterThan(0.5);
    expect(reasons.reduce((sum, { effect }) => sum + effect, score.base)).toBeCloseTo(score.raw, 4);
  });
});

test('the quick check passes exactly what full validation passes', () => {
  const isPlainlyValid = quickCheck(PredictionRequest);
  const key = fc.constantFrom(
    ...Object.keys(FLIGHT),
    'tailNumber',
    'scheduledArrival',
    'model',
    'explain',
    'other',
  );
  const value = fc.oneof(
    fc.constantFrom('UA', 'ORD', '', 0, 90, 9000, true, null, undefined),
    fc.jsonValue({ maxDepth: 1 }),
  );
  const passes = (input) => {
    try {
      return Boolean(validated(PredictionRequest, input));
    } catch {
      return false;
    }
  };
  const agree = (name, changed) =>
    isPlainlyValid({ ...FLIGHT, [name]: changed }) === passes({ ...FLIGHT, [name]: changed });
  fc.assert(fc.property(key, value, agree), { seed: 3, numRuns: 1000 });
});
