import { afterAll, beforeAll, expect, test } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { codesOf, FLIGHT, iso, predict } from '../support/prediction.ts';
import { startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { FAIR, metarText, startWeatherService, STORM } from '../support/weather-service.ts';

const now = Math.floor(Date.now() / MINUTE) * MINUTE;
const soon = (changes = {}) => ({
  ...FLIGHT,
  scheduledDeparture: iso(now + HOUR),
  asOf: undefined,
  ...changes,
});

let weather, server, replica;
beforeAll(async () => {
  const DATABASE_URL = await trainedDatabase();
  weather = await startWeatherService();
  weather.fault = 'broken';
  [server, replica] = await Promise.all([
    startServer({ DATABASE_URL, ...weather.env }),
    startServer({ DATABASE_URL, FLIGHTCAST_ROLE: 'api' }),
  ]);
});
afterAll(async () => {
  await Promise.all([server.stop(), replica.stop()]);
  await weather.close();
});

test('predictions go on without the weather service, and a new storm report changes them', async () => {
  expect(codesOf(await predict(server, soon()))).toContain('weather_missing');

  const seen = (observedAt) =>
    expect
      .poll(async () => Date.parse((await predict(replica, soon())).weather.origin.observedAt), {
        timeout: 90_000,
      })
      .toBe(observedAt);
  weather.addMetar('KEWR', FAIR, now - 40 * MINUTE);
  weather.fault = undefined;
  await seen(now - 40 * MINUTE);
  const fair = await predict(replica, soon());

  weather.addMetar('KEWR', STORM, now - 2 * MINUTE, 'SPECI');
  await seen(now - 2 * MINUTE);
  const stormy = await predict(replica, soon());
  expect(stormy.weather.origin).toMatchObject({ status: 'fresh', summary: expect.stringContaining('+TSRA') });
  expect(stormy.probability).toBeGreaterThan(fair.probability + 0.1);
});

test.each([
  ['in memory', now - 20 * MINUTE],
  ['read from history', now - 40 * DAY],
])('data later than asOf cannot change a prediction, and earlier data does (%s)', async (_, asOf) => {
  const flight = soon({
    origin: 'ORD',
    destination: 'DEN',
    tailNumber: 'N9',
    scheduledDeparture: iso(asOf + 30 * MINUTE),
    asOf: iso(asOf),
  });
  const inbound = {
    carrier: 'UA',
    flightNumber: '9',
    origin: 'ATL',
    destination: 'ORD',
    tailNumber: 'N9',
    scheduledDeparture: iso(asOf - 2 * HOUR),
    scheduledDurationMinutes: 105,
  };
  const push = async (route, body) => expect((await server.post(route, body)).status).toBeLessThan(300);
  const storm = (time) =>
    `${iso(time).slice(0, 16).replaceAll('-', '/').replace('T', ' ')}\n${metarText('KORD', time, STORM)}`;
  const probability = async () => (await predict(server, flight)).probability;

  await push('/v1/flights', { flights: [inbound] });
  const scheduled = await probability();
  await push('/v1/flights', { flights: [{ ...inbound, departureDelayMinutes: 100 }] });
  const lateInbound = await probability();
  expect(lateInbound).toBeGreaterThan(scheduled + 0.1);

  await push('/v1/flights', { flights: [{ ...inbound, arrivalDelayMinutes: 25 }] });
  await push('/v1/weather', { reports: [storm(asOf + MINUTE)] });
  expect(await probability()).toBe(lateInbound);
  await push('/v1/weather', { reports: [storm(asOf)] });
  expect(await probability()).not.toBe(lateInbound);
});
