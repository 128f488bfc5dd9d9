import { afterAll, beforeAll, expect, it } from 'vitest';
import { DAY } from '#src/aviation/instant.js';
import { ModelRegistryService } from '#src/models/model-registry.service.js';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { SchedulingModule } from '#src/scheduling/scheduling.module.js';
import { RetrainTaskService } from '#src/scheduling/tasks/retrain-task.service.js';
import { ForegroundTrainingService } from '#src/training/execution/foreground-training.service.js';
import { ExperimentService } from '#src/training/experiments/experiment.service.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';
import { RunService } from '#src/training/runs/run.service.js';
import { query } from '../support/database.ts';
import {
  storeHistory,
  SYNTHETIC_DAYS,
  SYNTHETIC_START,
  syntheticDatabase,
  syntheticHistory,
} from '../support/synthetic.ts';
import { SMALL_EXPERIMENT } from '../support/training.ts';

const SCHEDULE = { experiment: 'small', onlyWithNewData: true, coolDownHours: 72 };
let url, context, runs;
let ticks = 0;

// No worker runs here, so a run that a tick starts stays queued.
beforeAll(async () => {
  url = await syntheticDatabase();
  context = await openContext([SchedulingModule], { databaseUrl: url, home: '' });
  runs = context.get(RunService);
  await store();
});
afterAll(() => context.close());

const store = (changes = {}) => context.get(ExperimentService).save({ ...SMALL_EXPERIMENT, ...changes });
const train = (overrides = {}) =>
  context
    .get(ForegroundTrainingService)
    .train(
      { experiment: 'small', overrides, trigger: 'command' },
      { signal: new AbortController().signal, onProgress() {} },
    );
const tick = (task = 'retrain', changes = {}) =>
  context.get(RetrainTaskService).perform({ ...SCHEDULE, ...changes }, { task, dueAt: Date.now() + ticks++ });
/** Forgets the runs that ticks have started, so that each test meets only the runs that it trains. */
const forgetQueued = () => query(url, "DELETE FROM runs WHERE status = 'queued'");
const STARTED = /^Started run \d+$/;
const failures = () =>
  query(
    url,
    "SELECT id, details FROM alerts WHERE kind = 'run_failed' AND resolved_at IS NULL AND acknowledged_at IS NULL",
  );

it('skips a tick after a run of the experiment, unless that now asks for other flights', async () => {
  const run = await train({ description: 'The same settings', seed: 42 });
  expect(run.trial).toBe(false);
  expect(await tick()).toBe(`Started no run: no flight has changed since run ${run.id}`);
  await store({ data: { recentDays: 15 } });
  expect(await tick()).toMatch(STARTED);
  await store();
  await forgetQueued();
});

it('learns new flights after a trial, which starts no cool-down either', async () => {
  await query(url, "UPDATE runs SET created_at = now() - interval '4 days'");
  await storeHistory(
    url,
    syntheticHistory({ seed: 2, start: SYNTHETIC_START + (SYNTHETIC_DAYS + 2) * DAY, days: 3 }),
  );
  const trial = await train({ 'data.to': '2023-06-15' });
  expect(trial.trial).toBe(true);
  for (const task of ['retrain', 'drift']) {
    expect(await tick(task)).toMatch(STARTED);
    await forgetQueued();
  }
});

it('does not wait for an unfinished trial, and starts one run when both schedules come due together', async () => {
  await runs.start({ experiment: 'small', overrides: { seed: 7 }, trigger: 'api' });
  const outcomes = await Promise.all(['retrain', 'drift', 'retrain', 'drift'].map((task) => tick(task)));
  expect(outcomes.filter((outcome) => STARTED.test(outcome))).toHaveLength(1);
  await forgetQueued();
});

it('starts no run for drift of an imported model, which has no experiment', async () => {
  const registry = context.get(ModelRegistryService);
  await registry.import('copy', await registry.export({ name: 'small', version: 1 }), 'operator');
  expect(await tick('drift', { experiment: 'copy' })).toContain(
    'Started no run: the model has no experiment',
  );
});

it('opens an alert for each failed run, and lets no trial resolve the failure of the experiment', async () => {
  const trialOf = (thresholdMinutes) => train({ 'label.thresholdMinutes': thresholdMinutes });
  await expect(trialOf(1300)).rejects.toThrow('0 delayed');
  await query(url, 'UPDATE alerts SET acknowledged_at = now()');
  await store({ label: { thresholdMinutes: 1400 } });
  await expect(train()).rejects.toThrow('0 delayed');
  const [[failed]] = await runs.list({ limit: 1, offset: 0 });
  await trialOf(15);
  expect(await failures()).toMatchObject([{ details: { runId: failed.id } }]);
});

it('takes a file that is about to be stored for the experiment, and one for this run only for a trial', async () => {
  const experiment = checkedExperiment(SMALL_EXPERIMENT, { seed: 9 });
  const isTrial = async (request) => (await runs.start({ experiment, trigger: 'command', ...request })).trial;
  expect(await isTrial({ toBeStored: experiment })).toBe(false);
  expect(await isTrial({ toBeStored: experiment, overrides: { seed: 7 } })).toBe(true);
  expect(await isTrial({})).toBe(true);
});

it('tells trials apart among the runs from before the column', async () => {
  const start = (request) => runs.start({ ...request, trigger: 'api' });
  const started = [
    await start({}),
    await start({ experiment: 'small' }),
    await start({ experiment: 'small', overrides: { seed: 7 } }),
  ];
  const source = context.get(Database).source;
  const migration = source.migrations.find(({ constructor }) => constructor.name.endsWith('1798100000100'));
  await migration.down(source);
  await migration.up(source);
  expect(await Promise.all(started.map(async ({ id }) => (await runs.get(id)).trial))).toEqual([
    false,
    false,
    true,
  ]);
});
