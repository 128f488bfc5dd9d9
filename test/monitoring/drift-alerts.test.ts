import fc from 'fast-check';
import { afterAll, beforeAll, beforeEach, expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { ModelControlsService } from '#src/models/promotion/model-controls.service.js';
import { DriftAlertsService } from '#src/monitoring/drift/drift-alerts.service.js';
import { DriftReportRepository } from '#src/monitoring/drift/drift-report.repository.js';
import { MonitoringModule } from '#src/monitoring/monitoring.module.js';
import { AlertsService } from '#src/platform/alerts/alerts.service.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { trainedDatabase } from '../support/synthetic.ts';

const NOW = Date.now();
let context, database;

beforeAll(async () => {
  context = await openContext([MonitoringModule], { databaseUrl: await trainedDatabase(), home: '' });
  database = context.get(Database);
});
afterAll(() => context.close());
const forget = () => database.source.query('DELETE FROM drift_reports; DELETE FROM alerts');
beforeEach(forget);

const unseen = (subject) => ({ kind: 'unseen', subject, features: ['carrier'], persistent: true });
const shift = (subject, feature = subject) => ({
  kind: 'shift',
  subject,
  features: [feature],
  persistent: true,
});

/** Stores a report on the week that ends at `to`, and resolves with its id. */
function report(status, to, { findings = [unseen('ZZ')], version = 1 } = {}) {
  return database.transaction(async (transaction) => {
    const reports = context.get(DriftReportRepository).in(transaction);
    const analysis = { status, summary: status, findings: status === 'drift' ? findings : [] };
    const id = await reports.add(
      { name: 'default', version },
      'history',
      { from: to - 7 * DAY, to },
      analysis,
    );
    await context.get(DriftAlertsService).follow(await reports.find(id), transaction);
    return id;
  });
}
const daysAgo = (days) => NOW - days * DAY;
const open = async () => (await context.get(AlertsService).list({ state: 'open', limit: 10, offset: 0 }))[0];
const alerted = async () => (await open()).map(({ details }) => details.reportId);

it('follows the window that ends last, in whatever order and however much at once windows are checked', async () => {
  const check = fc.record({
    status: fc.constantFrom('drift', 'stable', 'not_enough_data'),
    ago: fc.integer({ min: 1, max: 60 }),
  });
  const checks = fc.uniqueArray(check, { selector: ({ ago }) => ago, minLength: 2, maxLength: 5 });
  const property = fc.asyncProperty(checks, fc.boolean(), async (windows, atOnce) => {
    await forget();
    const made = [];
    for (const { status, ago } of windows) {
      made.push(report(status, daysAgo(ago)).then((id) => ({ id, status, ago })));
      if (!atOnce) await made.at(-1);
    }
    const [last] = (await Promise.all(made))
      .filter(({ status }) => status !== 'not_enough_data')
      .sort((a, b) => a.ago - b.ago);
    expect(await alerted()).toEqual(last?.status === 'drift' ? [last.id] : []);
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

it('lets a window be checked again, and gives one that reaches into the future no lasting say', async () => {
  await report('drift', daysAgo(3));
  await report('stable', daysAgo(3));
  expect(await alerted()).toEqual([]);
  await report('stable', daysAgo(-300));
  const live = await report('drift', Date.now() + 1);
  expect(await alerted()).toEqual([live]);
});

it('opens a new alert for another drift, but not for the same one at another hour', async () => {
  const acknowledge = async () => context.get(AlertsService).acknowledge((await open())[0].id, 'operator');
  await report('drift', daysAgo(5), {
    findings: [shift('originWindKnots_0h'), shift('KEWR', 'originWindKnots_0h')],
  });
  await acknowledge();
  await report('drift', daysAgo(4), { findings: [shift('originWindKnots_1h')] });
  expect(await alerted()).toEqual([]);
  for (const finding of [shift('KEWR', 'originVisibilityMiles_0h'), unseen('ZZ'), unseen('YY')]) {
    const id = await report('drift', daysAgo(3), { findings: [finding] });
    expect(await alerted()).toEqual([id]);
    await acknowledge();
  }
});

it('heeds only the serving version, which cannot clear an alert with an older window', async () => {
  const registry = context.get(ModelRegistryService);
  await registry.import('default', await registry.export({ name: 'default', version: 1 }), 'operator');
  await report('stable', daysAgo(5), { version: 2 });
  const drifted = await report('drift', daysAgo(6));
  expect(await alerted()).toEqual([drifted]);
  const latest = await report('drift', daysAgo(2));

  await context.get(ModelControlsService).promote('default', 2, { actor: 'operator' });
  await report('stable', daysAgo(1));
  await report('stable', daysAgo(4), { version: 2 });
  expect(await alerted()).toEqual([latest]);
  await report('stable', daysAgo(2), { version: 2 });
  expect(await alerted()).toEqual([]);
});
