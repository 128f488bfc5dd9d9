import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { FlightRepository } from '#src/history/flights/flight.repository.js';
import { Alerts } from '#src/platform/alerts/alerts.js';
import { Settings } from '#src/platform/config/settings.js';
import { openContext } from '#src/platform/context.js';
import { SchedulingModule } from '#src/scheduling/scheduling.module.js';
import { FeedWatch } from '#src/scheduling/upkeep/feed-watch.js';
import { FlightFeedRepository } from '#src/scheduling/upkeep/flight-feed.repository.js';
import { createDatabase } from '../support/database.ts';
import { syntheticHistory } from '../support/synthetic.ts';

let context;

beforeAll(async () => {
  context = await openContext([SchedulingModule], { ...new Settings(), databaseUrl: await createDatabase() });
});
afterAll(() => context.close());

async function staleFeeds(watch) {
  await watch.check();
  const [alerts] = await context.get(Alerts).list({ state: 'open', limit: 10, offset: 0 });
  return alerts.map(({ kind, subject }) => `${kind} ${subject}`);
}

function land(ago) {
  const scheduledArrival = Math.floor((Date.now() - ago) / MINUTE) * MINUTE;
  const times = { scheduledDeparture: scheduledArrival - HOUR, scheduledArrival, arrivalDelayMinutes: 0 };
  return context.get(FlightRepository).upsert([{ ...syntheticHistory({ days: 1 }).flights[0], ...times }]);
}

it('alerts while a flight feed that was live is silent, and never for imported history', async () => {
  const watch = context.get(FeedWatch);
  await land(40 * DAY);
  expect(await staleFeeds(watch)).toEqual([]);
  await land(10 * HOUR);
  expect(await staleFeeds(watch)).toEqual(['feed_stale flights']);
  await land(HOUR);
  expect(await staleFeeds(watch)).toEqual([]);
});

it('alerts when weather is stale or keeps failing, but not for one failed poll', async () => {
  const withWeather = (observations) => {
    const weather = { read: async () => ({ observations, forecasts: { state: 'ok' } }) };
    return staleFeeds(new FeedWatch(weather, context.get(FlightFeedRepository), context.get(Alerts)));
  };
  const failing = (ago) => ({ state: 'failing', failingSince: new Date(Date.now() - ago), lastError: '500' });
  expect(await withWeather(failing(MINUTE))).toEqual([]);
  expect(await withWeather(failing(HOUR))).toEqual(['feed_stale weather observations']);
  expect(await withWeather({ state: 'ok' })).toEqual([]);
  expect(await withWeather({ state: 'stale' })).toEqual(['feed_stale weather observations']);

  const [[{ id }]] = await context.get(Alerts).list({ state: 'open', limit: 1, offset: 0 });
  await context.get(Alerts).acknowledge(id, 'operator');
  expect(await withWeather({ state: 'stale' })).toEqual([]);
  expect(await withWeather(failing(HOUR))).toEqual(['feed_stale weather observations']);
});
