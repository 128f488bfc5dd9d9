import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY, HOUR, MINUTE } from '#src/aviation/instant.js';
import { FlightFeedStatusService } from '#src/flights/feed/feed-status.service.js';
import { CoverageRepository } from '#src/imports/coverage/coverage.repository.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { PromotionService } from '#src/models/promotion/promotion.service.js';
import { DriftReportsService } from '#src/monitoring/drift/drift-reports.service.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { Settings } from '#src/platform/platform.settings.js';
import { SchedulingModule } from '#src/scheduling/scheduling.module.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';
import { PreparationService } from '#src/training/pipeline/preparation.service.js';
import { ProfileService } from '#src/training/profile/profile.service.js';
import { Journal } from '#src/training/runs/journal.js';
import { trainedBundle } from '../models/variants.ts';
import { observation, storeHistory, syntheticHistory, trainedDatabase } from '../support/synthetic.ts';
import { SMALL_EXPERIMENT } from '../support/training.ts';

// No route lets these rows in, but release 0.1.0 stored them.

const { flights } = syntheticHistory();
const arrived = flights.filter(({ cancelled }) => !cancelled);
const LAST = Math.max(...arrived.map(({ scheduledDeparture }) => scheduledDeparture));
const YEAR_2042 = Date.UTC(2042, 0, 5);
const NOW = Math.floor(Date.now() / MINUTE) * MINUTE;
let databaseUrl, context;

const flownAt = (scheduledDeparture, arrivalDelayMinutes) => ({
  ...flights[0],
  scheduledDeparture,
  scheduledArrival: scheduledDeparture + 2 * HOUR,
  departureDelayMinutes: 0,
  arrivalDelayMinutes,
});

beforeAll(async () => {
  databaseUrl = await trainedDatabase();
  await storeHistory(databaseUrl, {
    flights: [flownAt(YEAR_2042, 30), flownAt(NOW - DAY, 5000)],
    observations: [observation('KEWR', YEAR_2042)],
  });
  context = await openContext([SchedulingModule], { ...new Settings(), databaseUrl });
});
afterAll(() => context.close());

function select(overrides, now = undefined) {
  const experiment = checkedExperiment(SMALL_EXPERIMENT, overrides);
  return context
    .get(Database)
    .transaction(
      (snapshot) =>
        context.get(PreparationService).select(experiment, snapshot, new Journal(experiment), now),
      { snapshot: true },
    );
}

it('trains on the days before the last real arrival', async () => {
  const { table } = await select({ 'data.recentDays': 10 });
  expect(table.size).toBe(arrived.filter((flight) => flight.scheduledDeparture > LAST - 10 * DAY).length);
});

it('does not learn from an arrival that is yet to come, though later flights have landed', async () => {
  const now = LAST + 3 * HOUR;
  const late = { ...flownAt(LAST - HOUR, 5000), flightNumber: '9999' };
  await storeHistory(databaseUrl, { flights: [late] });
  const landings = async (at) => {
    const { table } = await select({}, at);
    return Array.from({ length: table.size }, (_, flight) => table.landedAt(flight));
  };
  const lateLanding = late.scheduledArrival + 5000 * MINUTE;
  expect(await landings(now)).not.toContain(lateLanding);
  expect(await landings(now + 5 * DAY)).toContain(lateLanding);
});

it('compares candidates on the last real flights', async () => {
  const { version } = await context
    .get(ModelRegistryService)
    .register('default', await trainedBundle(databaseUrl), 100);
  const { promoted, comparison } = await context.get(PromotionService).decide('default', version);
  expect(promoted).toBe(true);
  expect(Date.parse(comparison.to)).toBe(LAST + 1000);
});

it('checks the last real days for drift', async () => {
  const { to } = await context.get(DriftReportsService).periodOf({ days: 7 }, 'history');
  expect(to).toBe((Math.floor(LAST / DAY) + 1) * DAY);
});

it('leaves them out of the profile, the coverage and the age of the feed', async () => {
  const profile = await context.get(ProfileService).profile({ thresholdMinutes: 15, from: '2024-01-01' });
  expect(profile).toMatchObject({ arrived: 0, flights: { rows: 1 }, observations: { rows: 0 } });
  const months = await context.get(CoverageRepository).byMonth(Date.now());
  expect(months.slice(-2)).toMatchObject(Array(2).fill({ flights: 1, flightsWithOutcome: 0 }));
  expect((await context.get(FlightFeedStatusService).status()).ageSeconds).toBeGreaterThanOrEqual(DAY / 1000);
});
