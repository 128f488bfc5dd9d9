// Faults of earlier implementations of the paper. Each test fails if its fault comes back.
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DirectoryService } from '#src/airports/directory.service.js';
import { HINDSIGHT } from '#src/aviation/features/availability.js';
import { FeatureBuilder } from '#src/aviation/features/feature-builder.js';
import { plannedFlightOf } from '#src/aviation/features/planned-flight.js';
import { queryAhead } from '#src/aviation/features/query.js';
import { ScheduleProfiler } from '#src/aviation/features/schedule-profile.js';
import { MINUTE } from '#src/aviation/instant.js';
import { fitModel, scoreRows } from '#src/ml/index.js';
import { TimelineLoaderService } from '#src/timeline/timeline-loader.service.js';
import { fitSpecOf } from '#src/training/experiments/choices.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';
import { Search } from '#src/training/pipeline/search.js';
import { query } from '../support/database.ts';
import { ALL_TIME, useStore } from '../support/store.ts';
import { syntheticDatabase } from '../support/synthetic.ts';
import { openPipeline } from '../support/training.ts';

describe('joining flights and weather', () => {
  const store = useStore();
  const [EWR, ORD] = [14734, 94846];
  let rows;

  // Flights are in local time with daylight saving; the reports are in local standard time.
  const FLIGHTS = `FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,CRS_ELAPSED_TIME,ARR_DELAY
2023-07-10,UA,1,EWR,ORD,1200,150,180
2023-07-11,UA,2,EWR,ORD,0100,150,0
2023-01-10,UA,3,EWR,ORD,1200,150,0`;
  const REPORTS = [
    [EWR, '20230710', '0851', 8],
    [EWR, '20230710', '1051', 10],
    [EWR, '20230710', '1151', 11],
    [ORD, '20230710', '1051', 30],
    [ORD, '20230710', '1151', 31],
    [ORD, '20230710', '1451', 34],
    [EWR, '20230710', '0005', 1],
    [EWR, '20230710', '2340', 23],
    [EWR, '20230110', '1051', -10],
    [EWR, '20230110', '1151', -11],
  ];

  beforeAll(async () => {
    await store.import(`AirportID,WBAN,TimeZone\nEWR,${EWR},-5\nORD,${ORD},-6\n`);
    await store.import(FLIGHTS);
    const header = 'WBAN,Date,Time,DryBulbCelsius,SkyCondition,Visibility,WindSpeed,RecordType';
    await store.import([header, ...REPORTS.map((report) => `${report},CLR,10.00,5,AA`)].join('\n'));
    const settings = {
      groups: ['weather'],
      timing: 'hindsight',
      weatherOriginDepthHours: 3,
      weatherDestinationDepthHours: 3,
    };
    const builder = FeatureBuilder.forTraining(settings, new ScheduleProfiler().finish());
    await store.get(DirectoryService).refresh();
    rows = {};
    for await (const { flights, timeline } of store
      .get(TimelineLoaderService)
      .walk(ALL_TIME, { flights: false })) {
      for (const flight of flights) {
        const row = new Float32Array(builder.columns.length);
        builder.write(
          queryAhead(plannedFlightOf(flight, store.get(DirectoryService).current), 0, HINDSIGHT),
          timeline,
          row,
        );
        rows[flight.flightNumber] = Object.fromEntries(
          builder.columns.map(({ name }, column) => [name, row[column]]),
        );
      }
    }
  });

  it('takes destination weather at the scheduled arrival, not the actual one', () => {
    // Due at 12:30 standard time, and landed at 15:30.
    expect(rows[1].destinationTemperatureC_0h).toBe(31);
  });

  it('reads HHmm as hours and minutes', async () => {
    const report = (await store.observations()).find(({ temperatureC }) => temperatureC === 8);
    expect(report.observedAt).toBe(Date.parse('2023-07-10T08:51-05:00'));
  });

  it('gives a report of 23:40 to the midnight that follows it', () => {
    expect(rows[2].originTemperatureC_0h).toBe(23);
  });

  it('gives each end its own station', () => {
    expect([rows[1].originTemperatureC_0h, rows[1].destinationTemperatureC_0h]).toEqual([10, 31]);
  });

  it('steps back by hours, and leaves an hour without a report empty', () => {
    expect([rows[1].originTemperatureC_1h, rows[1].originTemperatureC_2h]).toEqual([NaN, 8]);
  });

  it('keeps daylight-saving flight times apart from standard report times', () => {
    // Noon is 11:00 standard time in July, and 12:00 in January.
    expect([rows[1].originTemperatureC_0h, rows[3].originTemperatureC_0h]).toEqual([10, -11]);
  });
});

describe('training', () => {
  let pipeline;
  beforeAll(async () => (pipeline = await openPipeline(await syntheticDatabase())));
  afterAll(() => pipeline.close());

  it('learns no delay rate, transform, calibration or threshold from the hold-out', async () => {
    const settings = {
      'features.groups': ['schedule', 'weather', 'history'],
      'transforms.scaling': 'standard',
    };
    const before = await pipeline.train(settings);
    const url = await syntheticDatabase();
    const inHoldout = [before.result.data.holdout.from];
    await query(
      url,
      'UPDATE flights SET arrival_delay_minutes = 29 - arrival_delay_minutes WHERE scheduled_departure > $1',
      inHoldout,
    );
    await query(url, 'UPDATE observations SET temperature_c = 45 WHERE observed_at > $1', inHoldout);
    const changed = await openPipeline(url);
    const after = await changed.train(settings).finally(() => changed.close());
    expect(after.holdout.aucRoc).toBeLessThan(0.4);
    for (const part of ['model', 'calibration', 'decisionThreshold', 'bands'])
      expect(after.bundle[part]).toEqual(before.bundle[part]);
  });

  it('fits rates and transforms inside each fold', async () => {
    const preparation = await pipeline.train({
      train: { split: 'random', sliceRows: 0, crossValidation: { numFolds: 2 } },
      'transforms.pca.components': 5,
    });
    const { experiment, dataset, folds, flights, result } = preparation;
    const { rows, points } = await new Search(preparation, 1).fit(0, () => {});
    const trained = new Set(Array.from(folds[0].train, (row) => flights[row]));
    expect(rows.some((row) => trained.has(flights[row]))).toBe(false);
    const spec = { ...fitSpecOf(experiment), hyperparameters: result.hyperparameters };
    const labels = dataset.labels.map((label, row) => (trained.has(flights[row]) ? label : 1 - label));
    const blind = await fitModel({ ...dataset, labels }, folds[0].train, spec);
    expect(points[0].rawScores).toEqual(Float32Array.from(await scoreRows(blind, dataset, rows)));
    expect(blind.preprocessor.projection).not.toEqual(preparation.bundle.model.preprocessor.projection);
  });

  it('fits the final model with the hyperparameters that the search chose', async () => {
    const withLists = { 'model.hyperparameters': { maxIter: [1, 30], maxDepth: [1, 3] } };
    const searched = await pipeline.train({
      ...withLists,
      'train.fast': false,
      'train.crossValidation.numFolds': 2,
    });
    const { hyperparameters } = searched.result.crossValidation.best;
    expect(hyperparameters.maxIter).toBe(30);
    const direct = await pipeline.train({ 'model.hyperparameters': hyperparameters });
    expect(searched.bundle.model).toEqual(direct.bundle.model);
  });

  it('calls delayed flights positive even when they are the majority', async () => {
    const { holdout, table, bundle, dataset, trainingRows } = await pipeline.train({ 'data.dropCalm': true });
    expect(holdout.positives).toBeGreaterThan(holdout.rows / 2);
    const rawScores = await scoreRows(bundle.model, dataset, trainingRows);
    const surest = rawScores.indexOf(Math.max(...rawScores));
    expect(table.landedAt(surest) - table.planned(surest).scheduledArrival).toBeGreaterThanOrEqual(
      15 * MINUTE,
    );
  });

  it('scores by default on later flights at their natural rate, ahead of departure, and says when it does not', async () => {
    const { train, features } = checkedExperiment({ name: 'plain' });
    expect([features.timing, train.split, train.balanceHoldout, train.evaluationLeadMinutes]).toEqual([
      'live',
      'time',
      false,
      120,
    ]);
    const live = await pipeline.train();
    expect(live.notes).toEqual([]);
    expect(live.result.data.development.to < live.result.data.holdout.from).toBe(true);
    const paper = await pipeline.train({
      'features.timing': 'hindsight',
      'train.split': 'random',
      'train.balanceHoldout': true,
    });
    expect(paper.notes.join(' ')).toMatch(/no live service knows.*random split.*balanced/);
    expect(paper.holdout.aucRoc).toBeGreaterThan(live.holdout.aucRoc);
  });
});
