import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { query } from '../support/database.ts';
import { scratchFolder, writeScratchFile } from '../support/files.ts';
import { flightcast, flightcastJson, startProgram } from '../support/program.ts';
import { syntheticDatabase } from '../support/synthetic.ts';
import { holdStoring, SMALL_EXPERIMENT } from '../support/training.ts';

let env, file, trained;
beforeAll(async () => {
  env = { DATABASE_URL: await syntheticDatabase() };
  file = writeScratchFile('small.yaml', stringify(SMALL_EXPERIMENT));
  const changes = ['--seed', '7', '--set', 'train.fast=false', '--set', 'train.crossValidation.numFolds=2'];
  trained = await flightcast(['train', file, '--json', ...changes], env);
});

describe('flightcast train', () => {
  it('prints its result on stdout and progress on stderr, and stores the file without the changes', async () => {
    const result = JSON.parse(trained.stdout);
    expect(result).toMatchObject({
      run: 1,
      model: { name: 'small', version: 1 },
      promotion: { promoted: true },
      crossValidation: { numFolds: 2 },
    });
    const promised =
      'rows positives accuracy precision recall f1 aucRoc aucPr recallDelayed recallOnTime brier calibrationError';
    for (const metric of promised.split(' ')) expect(result.holdout[metric], metric).toBeGreaterThan(0);
    expect(trained.stderr).toMatch(/Validating: .*% of the run, about \d+ (s|min) left/);
    const [row] = await query(
      env.DATABASE_URL,
      "SELECT definition -> 'seed' AS seed, text FROM runs, experiments WHERE id = 1",
    );
    expect(row).toEqual({ seed: 7, text: fs.readFileSync(file, 'utf8') });
  });

  it.each([
    [['missing.yaml'], {}, /Cannot read missing\.yaml/],
    [['small', '--set', 'train.fats=true'], {}, /Did you mean train\.fast/],
    [['small'], { FLIGHTCAST_TRAINING_MEMORY_MB: '100' }, /needs about \d+ MB of memory/],
  ])('refuses %j %j with exit code 2', async (parameters, settings, message) => {
    const { exitCode, stdout, stderr } = await flightcast(['train', ...parameters], { ...env, ...settings });
    expect([exitCode, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });

  it('cancels its run on Ctrl-C', async () => {
    const storing = await holdStoring(env.DATABASE_URL);
    const { child, ended } = startProgram(['train', 'small'], env);
    await storing.reached();
    child.kill('SIGINT');
    expect(await ended.finally(storing.release)).toMatchObject({
      exitCode: 1,
      stderr: expect.stringContaining('was cancelled'),
    });
    const { runs } = await flightcastJson(['runs', '--limit', '1'], env);
    expect(runs).toMatchObject([{ status: 'cancelled', modelVersion: null }]);
  });
});

describe('flightcast report', () => {
  it("writes the run's files, with the figures that train printed", async () => {
    const folder = `${scratchFolder()}/new`;
    await flightcastJson(['report', '1', '--out', folder], env);
    const read = (name) => fs.readFileSync(`${folder}/${name}`, 'utf8');
    const csv = (name) => parse(read(name), { columns: true, cast: true });
    const { holdout, crossValidation, hyperparameters, importances } = JSON.parse(trained.stdout);
    expect(csv('holdout_test_metrics.csv')).toContainEqual({
      metric: 'aucRoc',
      value: holdout.aucRoc,
      baseline: 0.5,
    });
    expect(csv('cv_fold_metrics.csv').map(({ f1 }) => f1)).toEqual(
      crossValidation.best.folds.map(({ f1 }) => f1),
    );
    expect(csv('cv_summary.csv').find(({ metric }) => metric === 'f1').mean).toBe(
      crossValidation.best.mean.f1,
    );
    expect(csv('best_hyperparameters.csv')).toContainEqual({
      parameter: 'maxIter',
      value: hyperparameters.maxIter,
    });
    expect(csv('holdout_roc_data.csv').at(-1)).toMatchObject({ falsePositiveRate: 1, truePositiveRate: 1 });
    expect(csv('execution_times.csv')).toHaveLength(5);
    expect(read('training_summary.txt')).toContain(holdout.aucRoc.toFixed(4));
    for (const name of ['selected_features.txt', 'feature_importances_report.txt', 'importances.svg']) {
      expect(read(name)).toContain(importances[0].feature);
    }
    expect(read('report.html').match(/<svg /g)).toHaveLength(6);
    expect(fs.readdirSync(folder)).toEqual(
      expect.arrayContaining(['experiment.yaml', 'model.onnx', 'model.zip']),
    );
  });
});

describe('flightcast export features', () => {
  const exported = async (...flags) =>
    parse((await flightcast(['export', 'features', file, ...flags], env)).stdout, { columns: true });

  it("writes the run's rows, raw or as the learner gets them", async () => {
    const [raw, transformed] = await Promise.all([exported(), exported('--transformed')]);
    const { holdout, data } = JSON.parse(trained.stdout);
    const tested = raw.filter(({ split }) => split === 'holdout');
    expect([raw.length - tested.length, tested.length]).toEqual([data.development.rows, holdout.rows]);
    expect(tested.filter(({ label }) => label === '1')).toHaveLength(holdout.positives);
    const leads = tested.map((row) => Date.parse(row.scheduledDeparture) - Date.parse(row.asOf));
    expect(new Set(leads)).toEqual(new Set([7_200_000]));
    expect(raw[0].routeRate).toBe(`${raw[0].origin} ${raw[0].destination}`);
    const shared = (rows) =>
      rows.map((row) => [row.label, row.asOf, row.departureHour, row.originVisibilityMiles_0h]);
    expect(shared(transformed)).toEqual(shared(raw));
    expect(transformed.filter(({ routeRate }) => routeRate > 0 && routeRate < 1)).toHaveLength(raw.length);
  });
});

describe('flightcast tables', () => {
  it('trains variants without storing a run or a model', async () => {
    const stored = () =>
      query(env.DATABASE_URL, 'SELECT (SELECT count(*) FROM runs), count(*) AS versions FROM model_versions');
    const before = await stored();
    const { tables } = await flightcastJson(['tables', file, '--by', 'rule'], env);
    expect(tables).toMatchObject([
      { by: 'rule', rows: ['d1', 'd2', 'd3', 'd4'].map((value) => ({ value })) },
    ]);
    expect(new Set(tables[0].rows.map(({ mean }) => mean.aucRoc)).size).toBe(4);
    expect(await stored()).toEqual(before);
  });
});
