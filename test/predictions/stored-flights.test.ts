import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { localDateOf } from '#src/aviation/flights/identity.js';
import { DAY, formatInstant, HOUR, MINUTE } from '#src/aviation/instant.js';
import { newPredictionId } from '#src/predictions/log/prediction-id.js';
import { postgresLink } from '../platform/postgres-link.ts';
import { query } from '../support/database.ts';
import { grpcClient, status } from '../support/grpc.ts';
import { codesOf, iso, predict, requestAhead } from '../support/prediction.ts';
import { startServer } from '../support/program.ts';
import { syntheticHistory, trainedDatabase } from '../support/synthetic.ts';

const now = Math.floor(Date.now() / MINUTE) * MINUTE;
const PAST = Date.parse('2023-09-05T16:00Z');

let databaseUrl, link, server, grpc;
beforeAll(async () => {
  databaseUrl = await trainedDatabase();
  link = await postgresLink(databaseUrl);
  server = await startServer({ DATABASE_URL: link.url });
  grpc = grpcClient(server.grpcAddress, 'flightcast.v1.PredictionService');
});
afterAll(() => (grpc.close(), server.stop()));

const ask = (request) => predict(server, request);
const refusalOf = async (request) => (await server.post('/v1/predictions', request)).body;
const bandsOf = ({ bands }) => bands.map(({ probability }) => probability);

async function feed(...flights) {
  const { status, body } = await server.post('/v1/flights', { flights });
  expect(status, JSON.stringify(body)).toBe(200);
}

/** Waits for news to reach the timeline. */
const expectAnswer = (request, answer) => expect.poll(() => refusalOf(request)).toMatchObject(answer);

let lastNumber = 7000;
function flightAt(departure, changes = {}) {
  const name = { carrier: 'UA', flightNumber: String(++lastNumber) };
  const route = { origin: 'EWR', destination: 'IAH', scheduledDurationMinutes: 120 };
  const byNumber = { ...name, date: localDateOf(departure, 'America/New_York') };
  return {
    byNumber,
    described: { ...name, ...route, scheduledDeparture: iso(departure), ...changes },
    news: (facts) => ({ ...byNumber, origin: 'EWR', ...facts }),
  };
}

describe('asking by number and date', () => {
  test('gives the answer of the described flight, in every spelling and over every channel', async () => {
    const flight = syntheticHistory().flights.findLast(
      ({ carrier, origin }) => carrier === 'UA' && origin === 'EWR',
    );
    const described = requestAhead(flight, 90);
    const expected = await ask(described);
    expect(expected).toMatchObject({
      status: 'scheduled',
      flight: { id: expect.any(String), origin: 'EWR' },
    });
    const { flightNumber: number } = flight;
    const day = { date: localDateOf(flight.scheduledDeparture, 'America/New_York'), asOf: described.asOf };
    const requests = [
      { carrier: 'UA', flightNumber: number, ...day },
      { carrier: 'ual', flightNumber: `UA 0${number}`, origin: 'kewr', ...day },
      { flightNumber: `UAL${number}`, ...day },
      { id: expected.flight.id, asOf: day.asOf },
    ];
    const answers = [
      ...(await Promise.all(requests.map(ask))),
      ...(await server.post('/v1/predictions/batch', { flights: requests })).body.results,
      ...(await Promise.all(requests.map((request) => grpc.call('Predict', request)))),
      ...(await grpc.call('PredictBatch', { flights: requests })).results,
      ...(await grpc.stream('PredictStream', requests)),
    ];
    const { probability, bands, warnings, asOf } = expected;
    expect(answers).toMatchObject(
      Array(20).fill({ flight: expected.flight, status: 'scheduled', probability, bands, warnings, asOf }),
    );
  });

  test('refuses what names no flight, or several', async () => {
    const { byNumber, described } = flightAt(PAST);
    const knownAt = iso(PAST - DAY);
    const onward = {
      ...described,
      origin: 'IAH',
      destination: 'DEN',
      scheduledDeparture: iso(PAST + 4 * HOUR),
    };
    await feed({ ...described, knownAt }, { ...onward, knownAt: iso(PAST - HOUR) });
    await expectAnswer(byNumber, {
      status: 400,
      field: 'origin',
      detail: expect.stringMatching(/EWR to IAH.*IAH to DEN/),
    });
    const { flight } = await ask({ ...byNumber, origin: 'IAH' });
    expect(flight.destination).toBe('DEN');
    expect((await ask({ ...byNumber, asOf: knownAt })).flight.destination).toBe('IAH');
    for (const [changes, code, field] of [
      [{ date: '2023-09-06' }, 404, 'flightNumber'],
      [{ asOf: iso(PAST - 2 * DAY) }, 404, 'asOf'],
      [{ id: 'nonsense' }, 404, 'id'],
      [{ id: flight.id, origin: 'EWR' }, 400, 'origin'],
      [{ date: '2023-02-30' }, 400, 'date'],
      [{ flightNumber: undefined }, 400, 'flightNumber'],
      [{ carrier: undefined }, 400, 'carrier'],
      [{ scheduledDeparture: iso(PAST) }, 400, 'scheduledDeparture'],
    ])
      expect(await refusalOf({ ...byNumber, ...changes })).toMatchObject({ status: code, field });
    await expect(grpc.call('Predict', { ...byNumber, flightNumber: '9999' })).rejects.toMatchObject({
      code: status.NOT_FOUND,
    });
  });

  test.each([-400, 0, 40])('follows a retime to another day, %i days from now', async (days) => {
    const departure = now + days * DAY + HOUR;
    const { byNumber, described, news } = flightAt(departure);
    const retimedAt = Math.min(departure, now) - 2 * HOUR;
    await feed({ ...described, knownAt: iso(retimedAt - DAY) });
    await feed(news({ scheduledDeparture: iso(departure + 5 * DAY), knownAt: iso(retimedAt) }));
    await expectAnswer(byNumber, { flight: { scheduledDeparture: formatInstant(departure + 5 * DAY) } });
    const before = await ask({ ...byNumber, asOf: iso(retimedAt - MINUTE) });
    expect(before.flight).toMatchObject({
      id: (await ask(byNumber)).flight.id,
      scheduledDeparture: formatInstant(departure),
    });
    if (days <= 0) expect(codesOf(await ask(described))).toContain('retimed');
  });

  test('finds a flight that was never heard of on its own date', async () => {
    const { byNumber, described } = flightAt(PAST + 30 * DAY, { scheduledDeparture: iso(PAST + 35 * DAY) });
    await feed({ ...described, ...byNumber });
    await expectAnswer(byNumber, { flight: { scheduledDeparture: formatInstant(PAST + 35 * DAY) } });
  });
});

describe('what is already certain', () => {
  test('grows as the flight leaves late and arrives, while a described flight stays as of its departure', async () => {
    const { byNumber, described } = flightAt(PAST);
    await feed({ ...described, departureDelayMinutes: 180, arrivalDelayMinutes: 170 });
    await expectAnswer(byNumber, { status: 'arrived', probability: 1, delayed: true });
    const at = (minutes) => ask({ ...byNumber, asOf: iso(PAST + minutes * MINUTE), explain: true });
    const released = await ask(described);
    expect(released).toMatchObject({ status: 'scheduled', asOf: formatInstant(PAST) });
    // No other flight has been reported, so silence says nothing.
    expect(await at(170)).toMatchObject({ status: 'scheduled', probability: released.probability });
    const left = await at(181);
    expect(left).toMatchObject({
      status: 'departed',
      probability: 1,
      delayed: true,
      asOf: formatInstant(PAST + 181 * MINUTE),
    });
    expect(bandsOf(left)).toEqual([1, 1, 1, 1]);
    expect(left.reasons[0]).toEqual({
      factor: 'status',
      effect: 0,
      text: expect.stringMatching(/left .* late.* 42 minutes/),
    });
  });

  test.each([
    [-5, [0, 0, 0, 0]],
    [30, [1, 1, 0, 0]],
  ])(
    'is all of the answer after an arrival with a delay of %i minutes',
    async (arrivalDelayMinutes, bands) => {
      const { byNumber, described } = flightAt(PAST);
      await feed({ ...described, departureDelayMinutes: 20, arrivalDelayMinutes });
      await expectAnswer(byNumber, { status: 'arrived', probability: bands[0], delayed: bands[0] === 1 });
      expect(bandsOf(await ask(byNumber))).toEqual(bands);
    },
  );

  test('includes the wait at the gate, while the carrier reports other departures', async () => {
    const departure = PAST + 10 * DAY;
    const { byNumber, described } = flightAt(departure);
    const others = [10, 40, 70, 90].map(
      (minutes) => flightAt(departure + minutes * MINUTE, { departureDelayMinutes: 0 }).described,
    );
    await feed(described, ...others);
    const request = { ...byNumber, asOf: iso(departure + 100 * MINUTE) };
    await expectAnswer(request, { status: 'scheduled', probability: 1, delayed: true });
    expect(bandsOf(await ask(request)).map((probability) => probability === 1)).toEqual([
      true,
      true,
      false,
      false,
    ]);
  });

  test('leaves a cancelled flight its probability, and says that an estimate went unused', async () => {
    const { byNumber, described, news } = flightAt(now + 3 * HOUR);
    await feed({ ...described, estimatedDeparture: iso(now + 5 * HOUR) }, news({ cancelled: true }));
    await expectAnswer(byNumber, { status: 'cancelled' });
    for (const answer of [await ask(byNumber), await ask(described)]) {
      expect(codesOf(answer)).toEqual(expect.arrayContaining(['cancelled', 'estimate_unused']));
      expect(answer.probability * (1 - answer.probability)).toBeGreaterThan(0);
    }
    const withoutNumber = await ask({ ...described, flightNumber: undefined });
    expect([withoutNumber.status, withoutNumber.flight.id]).toEqual(['scheduled', undefined]);
  });
});

describe('the log', () => {
  const logged = async (id) => (await server.get(`/v1/predictions/${id}`)).body;
  const qualityRows = async () => (await server.get('/v1/models/default/quality')).body.rows;
  async function askAndLog(request) {
    const { id } = await ask(request);
    await expect.poll(async () => (await logged(id)).id).toBe(id);
    return id;
  }

  test('finds the outcome through a retime, and counts the flight once and its settled answers never', async () => {
    const departure = PAST + 20 * DAY;
    const { byNumber, described, news } = flightAt(departure);
    const asOf = iso(departure - 2 * HOUR);
    const beforeStored = await askAndLog({ ...described, asOf });
    const rows = await qualityRows();
    await feed({ ...described, knownAt: iso(departure - DAY) });
    await feed(news({ scheduledDeparture: iso(departure + (9 * DAY) / 2), knownAt: iso(departure - HOUR) }));
    await feed(news({ departureDelayMinutes: 50, arrivalDelayMinutes: 44 }));
    await expectAnswer(byNumber, { status: 'arrived' });
    const ids = [
      beforeStored,
      await askAndLog({ ...byNumber, asOf }),
      await askAndLog({ ...byNumber, asOf: iso(departure) }),
      await askAndLog(byNumber),
    ];
    const { id } = (await ask(byNumber)).flight;
    expect(await Promise.all(ids.map(logged))).toMatchObject(
      [false, false, false, true].map((settled) => ({
        settled,
        flight: { id },
        outcome: { arrivalDelayMinutes: 44, delayed: true },
      })),
    );

    const flown = flightAt(departure);
    await feed({ ...flown.described, arrivalDelayMinutes: 3 });
    await expectAnswer(flown.byNumber, { status: 'arrived' });
    await askAndLog(flown.byNumber);
    expect(await qualityRows()).toBe(rows);
  });

  test('reads rows of version 0.1 in any spelling', async () => {
    const departure = iso(PAST + 21 * DAY);
    await feed({ ...flightAt(PAST + 21 * DAY).described, flightNumber: '8464', arrivalDelayMinutes: 61 });
    await query(databaseUrl, "DELETE FROM flight_news WHERE flight_number = '8464'");
    await query(
      databaseUrl,
      "UPDATE flights SET carrier = 'UAL', id = NULL, date = NULL WHERE flight_number = '8464'",
    );
    await askAndLog(flightAt(PAST).described);
    const id = newPredictionId(Date.now());
    await query(
      databaseUrl,
      `INSERT INTO predictions (id, as_of, scheduled_departure, scheduled_arrival, probability, model_version,
         supplied_weather, model_name, carrier, flight_number, origin, destination, features)
       VALUES ($1, $2, $2, $2, 0.5, 1, false, 'default', 'UA', 'UA8464', 'EWR', 'IAH', '')`,
      [id, departure],
    );
    for (const filter of [
      'flightNumber=8464',
      'flightNumber=ua%208464&origin=KEWR',
      'carrier=UAL&flightNumber=08464',
    ]) {
      expect((await server.get(`/v1/predictions?${filter}`)).body.items).toMatchObject([
        { id, settled: false, outcome: { arrivalDelayMinutes: 61 } },
      ]);
    }
    expect((await server.get('/v1/predictions?flightNumber=464')).body.items).toEqual([]);
  });
});

test('flights near now are answered while Postgres is away', async () => {
  const flights = [now - 20 * HOUR, now + DAY].map((departure) => flightAt(departure));
  await feed(...flights.map(({ described }) => described));
  for (const { byNumber } of flights) await expectAnswer(byNumber, { status: 'scheduled' });
  link.cut();
  onTestFinished(() => link.mend());
  for (const { byNumber } of flights) expect((await ask(byNumber)).status).toBe('scheduled');
  expect((await refusalOf({ ...flights[1].byNumber, flightNumber: '9999' })).status).toBe(404);
});
