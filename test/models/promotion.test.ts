import { afterAll, beforeAll, expect, it } from 'vitest';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { ModelsModule } from '#src/models/models.module.js';
import { isNoWorse } from '#src/models/promotion/comparison.dto.js';
import { ModelControlsService } from '#src/models/promotion/model-controls.service.js';
import { PromotionService } from '#src/models/promotion/promotion.service.js';
import { ServingModelsService } from '#src/models/serving-models.service.js';
import { AlertsService } from '#src/platform/alerts/alerts.service.js';
import { openContext } from '#src/platform/context.js';
import { syntheticHistory, trainedDatabase } from '../support/synthetic.ts';
import { damage, gloomy, trainedBundle } from './variants.ts';

const PAGE = { limit: 50, offset: 0 };
const ORDER = { actor: 'tester' };
let databaseUrl, context, registry, controls, good;
let runId = 100;

beforeAll(async () => {
  databaseUrl = await trainedDatabase();
  context = await openContext([ModelsModule], { databaseUrl });
  [registry, controls] = [context.get(ModelRegistryService), context.get(ModelControlsService)];
  good = await trainedBundle(databaseUrl);
});
afterAll(() => context.close());

const register = (name, bundle) => registry.register(name, bundle, runId++);
const offer = async (name, bundle) =>
  context.get(PromotionService).decide(name, (await register(name, bundle)).version);
const states = async (name) => (await registry.versions(name, PAGE))[0].map(({ state }) => state).reverse();
const openAlerts = async (name) =>
  (await context.get(AlertsService).list({ ...PAGE, state: 'open' }))[0].filter(
    ({ subject }) => subject === name,
  );
const trainedUpTo = (to) => ({
  ...good,
  lineage: { ...good.lineage, development: { ...good.lineage.development, to } },
});

it('serves a first version at once, and a better one after comparing them on unseen flights', async () => {
  expect(await offer('better', gloomy(good))).toMatchObject({ promoted: true, comparison: null });
  const trainedTo = good.lineage.development.to + 86_400_000;
  const { promoted, comparison } = await offer('better', trainedUpTo(trainedTo));

  const unseen = syntheticHistory().flights.filter(
    (flight) => flight.scheduledDeparture > trainedTo && !flight.cancelled,
  );
  const counts = {
    rows: unseen.length,
    positives: unseen.filter((flight) => flight.arrivalDelayMinutes >= 15).length,
  };
  expect(promoted).toBe(true);
  expect(comparison).toMatchObject({ candidate: counts, serving: counts });
  expect(comparison.candidate.brier).toBeLessThan(comparison.serving.brier);
  expect(await states('better')).toEqual(['retired', 'serving']);
  const [[latest]] = await registry.history('better', PAGE);
  expect(latest).toMatchObject({ action: 'promoted', version: 2, previousVersion: 1, comparison });
});

it('rejects a worse version with an alert, which the next promotion resolves', async () => {
  await offer('worse', good);
  expect(await offer('worse', gloomy(good))).toMatchObject({
    promoted: false,
    reason: expect.stringMatching(/^Worse than version 1/),
  });
  expect(await openAlerts('worse')).toMatchObject([{ kind: 'candidate_rejected', details: { version: 2 } }]);
  await offer('worse', good);
  expect(await states('worse')).toEqual(['retired', 'rejected', 'serving']);
  expect(await openAlerts('worse')).toEqual([]);
});

it('does not trade ranking for calibration', () => {
  const serving = { brier: 0.16, aucRoc: 0.75 };
  expect(isNoWorse({ serving, candidate: { brier: 0.15, aucRoc: 0.7 } })).toBe(false);
  expect(isNoWorse({ serving, candidate: { brier: 0.15, aucRoc: 0.749 } })).toBe(true);
});

it('holds what it cannot compare, and says why', async () => {
  await offer('held', good);
  const otherTarget = await offer('held', { ...good, target: { ...good.target, thresholdMinutes: 60 } });
  expect(otherTarget.reason).toMatch(/60 minutes.*15 minutes.*flightcast promote held 2/);
  expect((await offer('held', trainedUpTo(Date.now()))).reason).toContain('Too few flights');
  expect((await offer('held', { ...good, onnx: good.onnx.subarray(0, 100) })).reason).toContain('is damaged');
  expect(await states('held')).toEqual(['serving', 'held', 'held', 'held']);
});

it('decides once, however many ask', async () => {
  await offer('once', good);
  await register('once', good);
  const [first, second] = await Promise.all(
    [1, 2].map(() => context.get(PromotionService).decide('once', 2)),
  );
  expect(second).toEqual(first);
  expect((await registry.history('once', PAGE))[1]).toBe(2);
});

it('leaves a pinned model alone, without an alert', async () => {
  await offer('pinned', gloomy(good));
  await controls.setPinned('pinned', true, ORDER);
  expect((await offer('pinned', good)).reason).toContain('pinned');
  expect([await states('pinned'), await openAlerts('pinned')]).toEqual([['serving', 'held'], []]);
  await controls.setPinned('pinned', false, ORDER);
  expect((await offer('pinned', good)).promoted).toBe(true);
});

it('rolls back one promotion at a time, past versions that never served', async () => {
  for (let version = 1; version <= 4; version++) await register('back', good);
  for (const version of [2, 4]) await controls.promote('back', version, ORDER);
  expect((await controls.rollBack('back', ORDER)).servingVersion).toBe(2);
  expect((await controls.rollBack('back', ORDER)).servingVersion).toBe(1);
  await expect(controls.rollBack('back', ORDER)).rejects.toThrow(
    'No version of "back" served before version 1',
  );
});

it('refuses to promote a damaged version, and falls back when the serving one has rotted', async () => {
  for (let version = 1; version <= 3; version++) await register('rotten', good);
  await damage(databaseUrl, 'rotten', 3);
  await expect(controls.promote('rotten', 3, ORDER)).rejects.toThrow('Version 3 of "rotten" is damaged');
  await controls.promote('rotten', 2, ORDER);
  await damage(databaseUrl, 'rotten', 2);
  expect((await context.get(ServingModelsService).resolve('rotten')).version).toBe(1);
  expect(await openAlerts('rotten@2')).toMatchObject([{ kind: 'model_damaged', severity: 'critical' }]);
});
