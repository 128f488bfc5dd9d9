import { afterAll, beforeAll, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { createDatabase, query } from '../support/database.ts';
import { startServer } from '../support/program.ts';

let url, server;
beforeAll(async () => {
  url = await createDatabase();
  server = await startServer({ DATABASE_URL: url });
});
afterAll(() => server.stop());

const START = Math.floor(Date.now() / MINUTE) * MINUTE;
const before = (span) => new Date(START - span).toISOString();
const status = async () => (await server.get('/v1/flights/status')).body;

async function feed(flightNumber, dueBefore, news = {}) {
  const flight = { carrier: 'UA', flightNumber, origin: 'EWR', destination: 'ORD', ...news };
  const answer = await server.post('/v1/flights', {
    flights: [{ scheduledDeparture: before(dueBefore), scheduledDurationMinutes: 120, ...flight }],
  });
  expect(answer.status, answer.body.detail).toBe(200);
}

test('schedules and cancellations are no movements', async () => {
  await feed('1', HOUR);
  await feed('2', HOUR, { cancelled: true });
  expect(await status()).toEqual({
    state: 'waiting',
    lastMovementAt: null,
    ageSeconds: null,
    staleAfterMinutes: 480,
  });
});

test('a stored movement in the future does not make the feed fresh', async () => {
  await feed('3', 5 * DAY, { departureDelayMinutes: 0 });
  await query(url, "UPDATE flights SET arrival_delay_minutes = 9000 WHERE flight_number IN ('1', '3')");
  expect(await status()).toMatchObject({ state: 'stale', lastMovementAt: before(5 * DAY) });
});

test.each([
  ['stale', 'an arrival four days ago', 4 * DAY, 4 * DAY + 3 * HOUR, { arrivalDelayMinutes: 60 }],
  ['quiet', 'a departure five hours ago', 5 * HOUR, 5 * HOUR, { departureDelayMinutes: 0 }],
  ['ok', 'a flight that left a day late', 2 * HOUR, DAY + 2 * HOUR, { departureDelayMinutes: 1440 }],
  [
    'ok',
    'an arrival without a schedule',
    HOUR,
    4 * HOUR,
    { actualArrival: before(HOUR), scheduledDurationMinutes: undefined },
  ],
  ['ok', 'a flight that left before it was due', MINUTE, -20 * MINUTE, { departureDelayMinutes: -21 }],
])('is %s after %s', async (state, _, age, dueBefore, news) => {
  await feed('4', dueBefore, news);
  const { ageSeconds, ...others } = await status();
  expect(others).toMatchObject({ state, lastMovementAt: before(age) });
  expect(ageSeconds).toBeGreaterThanOrEqual(age / 1000);
  expect(ageSeconds).toBeLessThanOrEqual((age + Date.now() - START) / 1000);
});
