import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { FlightFeedStatusService } from '#src/flights/feed/feed-status.service.js';
import { FlightsSettings } from '#src/flights/flights.settings.js';
import { AlertsService } from '#src/platform/alerts/alerts.service.js';
import { Clock } from '#src/platform/clock.js';
import { openContext } from '#src/platform/context.js';
import { Settings } from '#src/platform/platform.settings.js';
import { SchedulingModule } from '#src/scheduling/scheduling.module.js';
import { FeedWatchService } from '#src/scheduling/feed-watch.service.js';
import { createDatabase } from '../support/database.ts';
import { storeFlights } from '../support/flights.ts';
import { syntheticHistory } from '../support/synthetic.ts';

let context;

beforeAll(async () => {
  context = await openContext([SchedulingModule], { ...new Settings(), databaseUrl: await createDatabase() });
});
afterAll(() => context.close());

async function staleFeeds(watch) {
  await watch.check();
  const [alerts] = await context.get(AlertsService).list({ state: 'open', limit: 10, offset: 0 });
  return alerts.map(({ kind, subject }) => `${kind} ${subject}`);
}

function watchWith({ weather = { read: async () => ({ observations: {}, forecasts: {} }) }, flights }) {
  return new FeedWatchService(
    weather,
    flights ?? context.get(FlightFeedStatusService),
    context.get(AlertsService),
    new FlightsSettings(),
    new Clock(),
  );
}

function land(ago) {
  const scheduledArrival = Math.floor((Date.now() - ago) / MINUTE) * MINUTE;
  const times = { scheduledDeparture: scheduledArrival - HOUR, scheduledArrival, arrivalDelayMinutes: 0 };
  return storeFlights(context, [{ ...syntheticHistory({ days: 1 }).flights[0], ...times }]);
}

it('alerts while a flight feed that was live is silent, and never for imported history', async () => {
  const watch = context.get(FeedWatchService);
  await land(40 * DAY);
  expect(await staleFeeds(watch)).toEqual([]);
  await land(10 * HOUR);
  expect(await staleFeeds(watch)).toEqual(['feed_stale flights']);
  await land(HOUR);
  expect(await staleFeeds(watch)).toEqual([]);
});

it('keeps the alert however long the silence lasts, unless the setting turns it off', async () => {
  const silentFor = (age) =>
    watchWith({ flights: { status: async () => ({ state: 'stale', ageSeconds: age / 1000 }) } });
  expect(await staleFeeds(silentFor(DAY))).toEqual(['feed_stale flights']);
  expect(await staleFeeds(silentFor(30 * DAY))).toEqual(['feed_stale flights']);
  vi.stubEnv('FLIGHTCAST_FLIGHT_FEED_STALE_MINUTES', '0');
  const withoutAlert = silentFor(DAY);
  vi.unstubAllEnvs();
  expect(await staleFeeds(withoutAlert)).toEqual([]);
});

it('alerts when weather is stale or keeps failing, but not for one failed poll', async () => {
  const withWeather = (observations) => {
    const weather = { read: async () => ({ observations, forecasts: { state: 'ok' } }) };
    return staleFeeds(watchWith({ weather }));
  };
  const failing = (ago) => ({ state: 'failing', failingSince: new Date(Date.now() - ago), lastError: '500' });
  expect(await withWeather(failing(MINUTE))).toEqual([]);
  expect(await withWeather(failing(HOUR))).toEqual(['feed_stale weather observations']);
  expect(await withWeather({ state: 'ok' })).toEqual([]);
  expect(await withWeather({ state: 'stale' })).toEqual(['feed_stale weather observations']);

  const [[{ id }]] = await context.get(AlertsService).list({ state: 'open', limit: 1, offset: 0 });
  await context.get(AlertsService).acknowledge(id, 'operator');
  expect(await withWeather({ state: 'stale' })).toEqual([]);
  expect(await withWeather(failing(HOUR))).toEqual(['feed_stale weather observations']);
});
