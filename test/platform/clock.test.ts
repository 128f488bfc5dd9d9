import { expect, it, onTestFinished } from 'vitest';
import { FlightFeedStatusService } from '#src/flights/feed/feed-status.service.js';
import { FlightFeedService } from '#src/flights/feed/flight-feed.service.js';
import { FlightsModule } from '#src/flights/flights.module.js';
import { openContext } from '#src/platform/context.js';
import { createDatabase } from '../support/database.ts';

it('decides which outcomes are in the future, and how old the flight feed is', async () => {
  let now = Date.parse('2013-12-05T12:00Z');
  const context = await openContext(
    [FlightsModule],
    { databaseUrl: await createDatabase() },
    { now: () => now },
  );
  onTestFinished(() => context.close());
  const landed = {
    carrier: 'UA',
    flightNumber: '1545',
    origin: 'EWR',
    destination: 'IAH',
    scheduledDeparture: '2013-12-05T15:00Z',
    scheduledArrival: '2013-12-05T19:00Z',
    arrivalDelayMinutes: 20,
  };
  const report = () => context.get(FlightFeedService).take([landed]);

  await expect(report()).rejects.toThrow(/future/);

  now = Date.parse('2013-12-05T19:21Z');
  expect(await report()).toMatchObject({ stored: 1 });
  expect(await context.get(FlightFeedStatusService).status()).toMatchObject({ state: 'ok', ageSeconds: 60 });
});
