import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { MINUTE } from '#src/aviation/instant.js';
import { calibrate, MODEL_TYPES, Random, scoreRows } from '#src/ml/index.js';
import { encodeBundle } from '#src/models/bundle.js';
import { requireMemory } from '#src/training/data/memory.js';
import { modelFiles } from '#src/training/reports/model-files.js';
import { createDatabase } from '../support/database.ts';
import { storeHistory, syntheticDatabase, syntheticHistory } from '../support/synthetic.ts';
import { openPipeline } from '../support/training.ts';

let pipeline;
beforeAll(async () => (pipeline = await openPipeline(await syntheticDatabase())));
afterAll(() => pipeline.close());

async function onHistory(history, work) {
  const url = await createDatabase();
  await storeHistory(url, history);
  const other = await openPipeline(url);
  return work(other).finally(() => other.close());
}

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe('learners', () => {
  const SETTINGS = {
    decisiontree: [{ maxDepth: 4, minInstancesPerNode: 20 }, 'decision_rules.txt', /^if \w+ /],
    randomforest: [{ numTrees: 20, maxDepth: 6 }, 'category_indexes.csv', /^carrier,0,(AA|DL|UA),/m],
    gbt: [{ maxIter: 20, maxDepth: 3 }, 'selected_features.txt', /^origin\w+$/m],
    xgboost: [{ maxIter: 20, earlyStoppingRounds: 3 }, 'selected_features.txt', /^origin\w+$/m],
    logisticregression: [{ regParam: 0.01, maxIter: 30 }, 'coefficients.csv', /^carrier=AA,0\./m],
  };

  it.each(MODEL_TYPES)('%s beats the base rate, and can be read', async (modelType) => {
    const [hyperparameters, file, content] = SETTINGS[modelType];
    const { holdout, result, bundle } = await pipeline.train({ model: { modelType, hyperparameters } });
    expect(holdout.aucRoc).toBeGreaterThan(0.65);
    expect(holdout.brier).toBeLessThan(result.baseline.brier);
    expect(modelFiles(bundle).find(({ name }) => name === file).content).toMatch(content);
  });

  it('keeps the top features, and projects on principal components', async () => {
    const top = await pipeline.train({ 'transforms.keepTop': 5 });
    expect(top.result.importances).toHaveLength(5);
    const projected = await pipeline.train({ 'transforms.pca.components': 8 });
    expect(projected.bundle.model.preprocessor.projection.components).toHaveLength(8);
    expect(projected.holdout.aucRoc).toBeGreaterThan(0.6);
  });

  it('do not get a feature that needs a longer history, which the rows keep for drift reports', async () => {
    const { bundle, notes } = await pipeline.train({
      'features.minHistoryDays': { 'origin*Miles*': 1000, carrier: 2 },
    });
    const used = bundle.importances.map(({ name }) => name);
    expect(used).toContain('carrier');
    expect(used.filter((name) => name.includes('Miles'))).toEqual(expect.arrayContaining(['distanceMiles']));
    expect(used.filter((name) => /^origin.*Miles/.test(name))).toEqual([]);
    expect(bundle.features.columns).toContain('originVisibilityMiles_0h');
    expect(notes.join()).toContain('leaves out origin*Miles*.');
  });

  it('get the asked share of their rows from near the evaluation lead', async () => {
    const shareNear = async (share) => {
      const { dataset, trainingRows } = await pipeline.train({ 'features.evaluationLeadShare': share });
      const leads = dataset.values[dataset.columns.findIndex(({ name }) => name === 'leadMinutes')];
      return mean([...trainingRows].map((row) => Number(leads[row] >= 90 && leads[row] <= 150)));
    };
    const usual = await shareNear(0);
    expect(usual).toBeLessThan(0.25);
    expect(await shareNear(0.5)).toBeCloseTo(0.5 + usual / 2, 1);
  });

  it('give the same model for any number of threads, and another for another seed', async () => {
    const sampled = { 'model.hyperparameters.subsamplingRate': 0.7 };
    const bytes = async (seed, threads) =>
      Buffer.from(encodeBundle((await pipeline.train({ ...sampled, seed }, { threads })).bundle));
    const one = await bytes(1, 1);
    expect(one.equals(await bytes(1, 3))).toBe(true);
    expect(one.equals(await bytes(2, 1))).toBe(false);
  });

  it('find nothing in shuffled labels, history features included', async () => {
    const { flights, observations } = syntheticHistory({ days: 30 });
    const delays = new Random(5).shuffle(flights.map((flight) => flight.arrivalDelayMinutes));
    const shuffled = flights.map((flight, i) => ({
      ...flight,
      arrivalDelayMinutes: delays[i],
      departureDelayMinutes: null,
    }));
    const { holdout, result } = await onHistory({ flights: shuffled, observations }, (other) =>
      other.train({
        train: { split: 'random', trainRatio: 0.6, sliceRows: 0, crossValidation: { numFolds: 2 } },
        'transforms.rateSmoothing': 1,
      }),
    );
    expect(result.data.groups).toContain('history');
    expect(Math.abs(holdout.aucRoc - 0.5)).toBeLessThan(0.04);
    expect(Math.abs(result.crossValidation.best.mean.aucRoc - 0.5)).toBeLessThan(0.04);
  });
});

describe('validation', () => {
  it.each([
    [3, true, 2],
    [3, false, 1],
    [1, true, 2],
    [1, false, 1],
  ])('with %i folds and search %s tries %i points', async (numFolds, enabled, points) => {
    const { result } = await pipeline.train({
      'model.hyperparameters.maxIter': [10, 20],
      train: {
        sliceRows: 0,
        crossValidation: { numFolds },
        gridSearch: { enabled, evaluationMetric: 'logLoss' },
      },
    });
    const { grid, best } = result.crossValidation;
    expect(grid.map(({ folds }) => folds.length)).toEqual(Array(points).fill(numFolds));
    expect(best.score).toBeCloseTo(mean(best.folds.map(({ logLoss }) => logLoss)), 12);
    expect(best.score).toBe(Math.min(...grid.map(({ score }) => score)));
  });

  it('chooses at the evaluation lead, calibrates over all leads, and trains only on flights that had landed', async () => {
    const { dataset, folds, flights, table, split } = await pipeline.train({
      train: { sliceRows: 0, evaluationLeadMinutes: 90, crossValidation: { numFolds: 2 } },
    });
    const leads = dataset.values[dataset.columns.findIndex(({ name }) => name === 'leadMinutes')];
    const leadsOf = (rows) => [...new Set(Array.from(rows, (row) => leads[row]))];
    const lastLanding = (some) => Math.max(...Array.from(some, (flight) => table.landedAt(flight)));
    const firstAsOf = (some) => table.departures[some[0]] - 90 * MINUTE;
    const flightsOf = (rows) => rows.map((row) => flights[row]);
    expect(folds).not.toHaveLength(0);
    for (const { train, calibration, validation } of folds) {
      expect(leadsOf(validation)).toEqual([90]);
      expect(leadsOf(calibration).length).toBeGreaterThan(100);
      expect(lastLanding(flightsOf(train))).toBeLessThanOrEqual(firstAsOf(flightsOf(validation)));
    }
    expect(lastLanding(split.training)).toBeLessThanOrEqual(firstAsOf(split.holdout));
  });

  it('reports by lead time, inputs, airport and carrier', async () => {
    const { result, holdout } = await pipeline.train({ 'train.sliceRows': 500 });
    const { byLead, byAirport, byCarrier } = result.slices;
    const area = (lead, inputs) =>
      byLead.find((slice) => slice.leadMinutes === lead && slice.inputs === inputs).aucRoc;
    expect(byLead.map(({ rows }) => rows)).toEqual(Array(12).fill(500));
    expect(area(0, 'all')).toBeGreaterThan(area(0, 'weather'));
    expect(area(0, 'weather')).toBeGreaterThan(area(0, 'schedule'));
    expect(area(0, 'all')).toBeGreaterThan(area(1440, 'all'));
    for (const slices of [byAirport, byCarrier])
      expect(slices.reduce((sum, { rows }) => sum + rows, 0)).toBe(holdout.rows);
  });
});

describe('balancing', () => {
  // Within these lead times a row knows its aircraft, as every hold-out row does.
  const RARE = { 'features.leadMinutes.max': 180, 'label.thresholdMinutes': 60, 'train.split': 'stratified' };

  it.each(['undersample', 'weights'])('by %s still gives natural rates, in every band', async (balance) => {
    const trained = await pipeline.train({
      ...RARE,
      'train.balance': balance,
      'train.crossValidation.validationRatio': 0.4,
    });
    const { bundle, dataset, referenceRows, table, holdout, result } = trained;
    expect(holdout.positives / holdout.rows).toBeCloseTo(result.data.naturalRate, 2);
    expect(holdout.calibrationError).toBeLessThan(0.06);
    const rawScores = await scoreRows(bundle.model, dataset, referenceRows);
    expect(bundle.bands.map(({ atLeastMinutes }) => atLeastMinutes)).toEqual([15, 30, 60, 120]);
    for (const { atLeastMinutes, calibration } of bundle.bands) {
      const rate = mean(Array.from(table.countedDelays, (minutes) => Number(minutes >= atLeastMinutes)));
      expect(Math.abs(mean(rawScores.map((score) => calibrate(calibration, score))) - rate)).toBeLessThan(
        0.04,
      );
    }
  });

  it('of the hold-out judges at its rate, and serves the same decisions at the natural rate', async () => {
    const { holdout, bundle, result } = await pipeline.train({
      ...RARE,
      'features.timing': 'hindsight',
      'train.balance': 'undersample',
      'train.balanceHoldout': true,
      'train.decisionThreshold': 0.5,
    });
    expect(holdout.positives * 2).toBe(holdout.rows);
    expect(Math.min(holdout.recallDelayed, holdout.recallOnTime)).toBeGreaterThan(0.7);
    expect(bundle.decisionThreshold).toBeCloseTo(result.data.naturalRate, 12);
  });
});

describe('data', () => {
  it('is counted after each step', async () => {
    const { flights } = syntheticHistory();
    const inWindow = flights.filter(({ scheduledDeparture }) => scheduledDeparture < Date.UTC(2023, 5, 11));
    const flown = inWindow.filter(({ cancelled }) => !cancelled);
    const kept = flown.filter(({ arrivalDelayMinutes }) => arrivalDelayMinutes < 200);
    const counted = kept.filter(
      (flight) => flight.arrivalDelayMinutes < 15 || flight.weatherDelayMinutes >= 15,
    );
    const { rowCounts } = await pipeline.select({
      data: { to: '2023-06-10', maxDelayMinutes: 200, maxRows: 1000 },
      label: { rule: 'weather', otherDelays: 'drop' },
    });
    expect(Object.fromEntries(rowCounts.map(({ step, rows }) => [step, rows]))).toMatchObject({
      'Not cancelled': flown.length,
      'Under data.maxDelayMinutes': kept.length,
      'Without other delays': counted.length,
      'Development, sampled': 800,
      'Hold-out, sampled': 200,
    });
  });

  it('may be the most recent days, or leave out calm flights', async () => {
    expect((await pipeline.select({ 'data.recentDays': 5 })).rowCounts[0].rows).toBeCloseTo(5 * 210, -1);
    const { table, rowCounts } = await pipeline.select({ 'data.dropCalm': true });
    expect(table.size).toBeLessThan(rowCounts[0].rows / 2);
    expect(mean(table.labels.subarray(0, table.size))).toBeGreaterThan(0.5);
  });

  it('is refused with the counts when it is too little or of one class', async () => {
    await expect(pipeline.select({ 'data.from': '2024-01-01' })).rejects.toThrow(
      /found 0 within data\.from\. 4200 are stored/,
    );
    await expect(pipeline.select({ 'label.thresholdMinutes': 1400 })).rejects.toThrow(
      /0 delayed and 41\d\d on-time/,
    );
  });

  it('that lacks weather, causes and a known carrier is used as far as it goes', async () => {
    const isLate = ({ scheduledDeparture }) => scheduledDeparture > Date.UTC(2023, 5, 10);
    const flights = syntheticHistory({ days: 10 }).flights.map((flight) => ({
      ...flight,
      carrier: isLate(flight) && flight.carrier === 'DL' ? 'ZZ' : flight.carrier,
      weatherDelayMinutes: null,
      nasDelayMinutes: null,
    }));
    await onHistory({ flights }, async (bare) => {
      const { notes, bundle, holdout } = await bare.train();
      expect(notes).toEqual(['The group weather is left out: the data has nothing for it.']);
      expect(bundle.features.settings.groups).not.toContain('weather');
      await expect(bare.select({ 'label.rule': 'd2' })).rejects.toThrow(/label\.rule d2 needs delay causes/);
      await expect(bare.select({ 'label.rule': 'bad-weather' })).rejects.toThrow(/label\.rule needs weather/);
      await expect(bare.train({ 'transforms.handleInvalid': 'error' })).rejects.toThrow(/carrier is unseen/);
      const unseen = flights.filter(({ carrier, cancelled }) => carrier === 'ZZ' && !cancelled).length;
      expect((await bare.train({ 'transforms.handleInvalid': 'skip' })).holdout.rows).toBe(
        holdout.rows - unseen,
      );
    });
  });

  it('that cannot fit in memory is refused, with the way out', async () => {
    const { experiment } = await pipeline.select();
    const size = (flights) => ({ flights, trainingRows: flights, otherRows: 0 });
    expect(() => requireMemory(experiment, size(100_000), 1000)).not.toThrow();
    expect(() => requireMemory(experiment, size(2e6), 1000)).toThrow(
      /needs about \d+ MB .* 1000 MB are available\. .*FLIGHTCAST_TRAINING_MEMORY_MB.*\. Lower data\.maxRows/,
    );
    expect(() => requireMemory(experiment, size(1e8), 1e6)).toThrow(/4 GiB/);
  });
});
