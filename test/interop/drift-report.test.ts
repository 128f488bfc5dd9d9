import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { DriftReportsService } from '#src/monitoring/drift/drift-reports.service.js';
import { DriftSampleService } from '#src/monitoring/drift/drift-sample.service.js';
import { MonitoringModule } from '#src/monitoring/monitoring.module.js';
import { openContext } from '#src/platform/context.js';
import { packagePath } from '#src/platform/package.js';
import { createDatabase, query } from '../support/database.ts';
import { flightcastJson } from '../support/program.ts';
import { runPython } from '../support/python.ts';
import { SMALL_MODEL } from '../support/synthetic.ts';

let databaseUrl, context, reports;

beforeAll(async () => {
  databaseUrl = await createDatabase();
  const env = { DATABASE_URL: databaseUrl };
  await flightcastJson(['import', packagePath('assets/sample')], env);
  await flightcastJson(['train', ...SMALL_MODEL, '--set', 'data.maxRows=60000'], env);
  context = await openContext([MonitoringModule], { databaseUrl });
  reports = context.get(DriftReportsService);
}, 900_000);
afterAll(() => context.close());

it('alerts on at most 1 of 20 unchanged weeks of the sample', async () => {
  const alerts = [];
  for (let week = 0; week < 20; week++) {
    const from = new Date(Date.UTC(2013, 0, 8) + week * 18 * DAY).toISOString();
    const report = await reports.create({ from });
    expect(report.rows).toBeGreaterThan(5000);
    if (report.status === 'drift') alerts.push(`${from}: ${report.summary}`);
  }
  console.log(`${alerts.length} of 20 unchanged weeks raised an alert`, alerts);
  expect(alerts.length).toBeLessThanOrEqual(1);
});

it('stores the statistics that SciPy and scikit-learn get from the same rows', async () => {
  const report = await reports.get((await reports.create({ from: '2013-11-04' })).id);
  const version = await context.get(ModelRegistryService).version('default');
  const period = { from: report.from.getTime(), to: report.to.getTime() };
  const { history, window } = await context.get(DriftSampleService).gather(version, 'history', period);
  const rowsOf = (table, name) => (name === 'score' ? table.scores : table.columns.get(name));
  const compared = [{ ...report.score, name: 'score' }, ...report.features].filter(
    ({ kind, psi }) => kind !== 'rate' && psi !== null,
  );
  const columns = compared.map(({ name, kind, histogram }) => {
    const edges = kind === 'category' ? undefined : histogram.slice(0, -1).map(({ upTo }) => upTo);
    return [name, { edges, history: rowsOf(history, name), window: rowsOf(window, name) }];
  });
  const theirs = await runPython(packagePath('test/interop/drift_report.py'), {
    columns: Object.fromEntries(columns),
    historyDays: history.days,
    windowDays: window.days,
    outcomes: window.outcomes,
  });

  expect(compared.length).toBeGreaterThan(50);
  for (const ours of compared) {
    const { wasserstein, ...exact } = theirs.columns[ours.name];
    for (const [key, value] of Object.entries(exact))
      expect(ours[key], `${key} of ${ours.name}`).toBeCloseTo(value, 8);
    // Ours takes a reference with many distinct values as 200 points.
    if (wasserstein !== undefined)
      expect(Math.abs(ours.wasserstein - wasserstein), ours.name).toBeLessThan(0.02);
  }
  expect(report.performance.realised.aucRoc).toBeCloseTo(theirs.aucRoc, 8);
  expect(report.performance.realised.brier).toBeCloseTo(theirs.brier, 8);
});

const reportsOfWeek = "observed_at >= $1 AND observed_at < $1::timestamptz + interval '7 days'";
const flightsOfWeek = reportsOfWeek.replaceAll('observed_at', 'scheduled_departure');

it.each([
  {
    fault: 'temperature in Fahrenheit',
    from: '2013-10-22',
    sql: `UPDATE observations SET temperature_c = temperature_c * 1.8 + 32 WHERE ${reportsOfWeek}`,
    finding: { kind: 'shift', subject: expect.stringContaining('originTemperatureC') },
  },
  {
    // The week was so calm that this is only just over the limit, and not without its two worst days.
    fault: 'wind in km/h',
    from: '2013-11-01',
    sql: `UPDATE observations SET wind_knots = wind_knots * 1.852 WHERE ${reportsOfWeek}`,
    finding: { kind: 'shift', subject: expect.stringContaining('WindKnots'), persistent: false },
  },
  {
    fault: 'one station in Fahrenheit',
    from: '2013-11-11',
    sql: `UPDATE observations SET temperature_c = temperature_c * 1.8 + 32 WHERE station = 'KLGA' AND ${reportsOfWeek}`,
    finding: { kind: 'shift', subject: 'KLGA', features: ['originTemperatureC_0h'] },
  },
  {
    fault: 'a dead station',
    from: '2013-11-21',
    sql: `DELETE FROM observations WHERE station = 'KJFK' AND ${reportsOfWeek}`,
    finding: { kind: 'silent_station', subject: 'KJFK' },
  },
  {
    fault: 'a new carrier',
    from: '2013-12-01',
    sql: `UPDATE flights SET carrier = 'ZZ' WHERE carrier = 'VX' AND ${flightsOfWeek}`,
    finding: { kind: 'unseen', subject: 'ZZ' },
  },
])('flags $fault by name', async ({ from, sql, finding }) => {
  const expected = expect.objectContaining({ persistent: true, ...finding });
  expect((await reports.create({ from })).findings).not.toContainEqual(expected);
  await query(databaseUrl, sql, [from]);
  expect((await reports.create({ from })).findings).toContainEqual(expected);
});
