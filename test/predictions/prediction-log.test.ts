import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { BackgroundService } from '#src/platform/background.service.js';
import { Clock } from '#src/platform/clock.js';
import { ProcessRole } from '#src/platform/config/process-role.js';
import { Database } from '#src/platform/database/database.js';
import { MetricsService } from '#src/platform/metrics/metrics.service.js';
import { LogBatch } from '#src/predictions/log/log-batch.js';
import { LogStorageRepository } from '#src/predictions/log/log-storage.repository.js';
import { LoggedPredictionRepository } from '#src/predictions/log/logged-prediction.repository.js';
import { instantOfId, lowestIdAt, newPredictionId } from '#src/predictions/log/prediction-id.js';
import { PredictionLogService } from '#src/predictions/log/prediction-log.service.js';
import { postgresLink } from '../platform/postgres-link.ts';
import { createDatabase, query } from '../support/database.ts';

let databaseUrl, link, database, storage, logged;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  link = await postgresLink(databaseUrl);
  database = await Database.open({ databaseUrl: link.url });
  storage = Object.assign(new LogStorageRepository(), { database });
  logged = Object.assign(new LoggedPredictionRepository(), { database });
});
afterAll(() => database.close());

const DEPARTURE = Date.parse('2013-12-05T22:30Z');

function entry(name, fields = {}, flight = {}) {
  return {
    id: newPredictionId(Date.now()),
    flight: {
      carrier: 'UA',
      flightNumber: '1545',
      tailNumber: null,
      origin: { code: 'EWR' },
      destination: { code: 'IAH' },
      scheduledDeparture: DEPARTURE,
      scheduledArrival: DEPARTURE + 14_100_000,
      ...flight,
    },
    asOf: DEPARTURE - 7_200_000,
    model: { name, version: 1 },
    probability: 0.41,
    features: new Float32Array(250),
    suppliedWeather: false,
    settled: false,
    ...fields,
  };
}

function openLog(settings = {}) {
  const metrics = new MetricsService();
  const all = { logRetentionDays: 30, logBufferBytes: 2 ** 27, ...settings };
  const background = new BackgroundService(new ProcessRole(true, false));
  const log = new PredictionLogService(storage, all, background, metrics, new Clock());
  const metric = async (name) => {
    const { values } = await metrics.registry.getSingleMetric(`flightcast_prediction_log_${name}`).get();
    return values.reduce((sum, { value }) => sum + value, 0);
  };
  return { log, metric, background };
}

function store(...entries) {
  const batch = new LogBatch();
  entries.forEach((each) => batch.add(each));
  return storage.store(batch);
}

const countOf = async (name) =>
  Number(
    (await query(databaseUrl, 'SELECT count(*) FROM predictions WHERE model_name = $1', [name]))[0].count,
  );

it('reads back exactly what was logged', async () => {
  const instant = fc.integer({ min: Date.UTC(1987, 0), max: Date.UTC(2100, 0) });
  const text = fc.option(fc.string({ unit: 'grapheme', maxLength: 12 }));
  const shadow = fc.option(
    fc.record({ version: fc.nat(), probability: fc.double({ min: 0, max: 1, noNaN: true }) }),
  );
  const values = fc.float32Array({ minLength: 2, maxLength: 40 });
  await fc.assert(
    fc.asyncProperty(instant, text, shadow, values, async (asOf, tailNumber, shadowScore, row) => {
      const features = row.subarray(1);
      const written = entry('exact', { asOf, features, shadow: shadowScore ?? undefined }, { tailNumber });
      await store(written);
      const read = await logged.find(written.id, Date.now());
      expect(read).toMatchObject({ asOf: new Date(asOf), tailNumber, probability: 0.41, origin: 'EWR' });
      expect(read.shadowProbability).toBe(shadowScore?.probability ?? null);
      expect(new Float32Array(Uint8Array.from(read.features).buffer)).toEqual(features);
    }),
    { seed: 1, numRuns: 40 },
  );
});

it('stores text that Postgres would refuse, and a repeated batch once', async () => {
  const odd = entry('odd', {}, { flightNumber: 'a\0b', tailNumber: 'é'.repeat(5000) });
  await store(odd);
  await store(odd);
  expect(await countOf('odd')).toBe(1);
  expect(await logged.find(odd.id, Date.now())).toMatchObject({
    flightNumber: 'a\uFFFDb',
    tailNumber: 'é'.repeat(200),
  });
});

it('keeps a bounded buffer through an outage, and counts each row as written or dropped', async () => {
  const { log, metric, background } = openLog({ logBufferBytes: 2 ** 20 });
  link.cut();
  const flushing = setInterval(() => log.flushInBackground(), 50);
  for (let i = 0; i < 3000; i++) log.record(entry('outage'));
  const kept = await metric('buffered_rows');
  expect(kept).toBeGreaterThan(800);
  expect(kept).toBeLessThan(2 ** 20 / 1000);
  expect(await metric('dropped_total')).toBe(3000 - kept);

  link.mend();
  await expect.poll(() => metric('written_total')).toBe(kept);
  clearInterval(flushing);
  await background.stop();
  log.record(entry('outage'));
  await log.onModuleDestroy();
  expect(await countOf('outage')).toBe(kept + 1);
});

it('counts a batch that Postgres refuses, and goes on', async () => {
  const { log, metric } = openLog();
  log.record(entry('refused', { model: { name: 'refused', version: undefined } }));
  await log.onModuleDestroy();
  log.record(entry('refused'));
  await log.onModuleDestroy();
  expect([await metric('dropped_total'), await countOf('refused')]).toEqual([1, 1]);
});

it('drops the days that are past the retention, and logs nothing with none', async () => {
  const daysAgo = (days) => entry('aged', { id: lowestIdAt(Date.now() - days * DAY) });
  for (const days of [40, 29]) await store(daysAgo(days));
  await openLog().log.prune();
  const rows = await query(databaseUrl, "SELECT id FROM predictions WHERE model_name = 'aged'");
  expect(rows.map(({ id }) => Math.round((Date.now() - instantOfId(id)) / DAY))).toEqual([29]);

  const { log } = openLog({ logRetentionDays: 0 });
  log.record(entry('off'));
  await log.onModuleDestroy();
  expect(await countOf('off')).toBe(0);
});

it('samples a large window evenly, without what-if requests', async () => {
  const { log } = openLog();
  for (let i = 0; i < 6000; i++)
    log.record(entry('large', { probability: i / 6000, suppliedWeather: i % 3 === 0 }));
  await log.onModuleDestroy();
  const period = { from: 0, to: Date.now() + 1 };
  const rows = await logged.sample(
    {
      name: 'large',
      version: 1,
      period,
      mostRows: 1000,
      withFeatures: false,
    },
    Date.now(),
  );
  expect(rows).toHaveLength(1000);
  expect(rows.some(({ suppliedWeather }) => suppliedWeather)).toBe(false);
  expect(Math.abs(rows.filter(({ probability }) => probability < 0.5).length - 500)).toBeLessThan(100);
});
