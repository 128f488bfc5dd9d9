import { describe, expect, test } from 'vitest';
import * as ml from '#src/ml/index.js';
import { prepare } from '#src/ml/model/prepare.js';
import { Team } from '#src/ml/threads/team.js';
import { datasetOf, largestGap, syntheticDataset, trainAndTest } from './synthetic.ts';

const prepared = (dataset, transforms = {}, modelType = 'xgboost') =>
  Team.run(0, {}, (team) =>
    prepare(team, dataset, ml.allRows(dataset.rowCount), { modelType, transforms, seed: 1 }),
  );
const apply = (preprocessor, ...values) => [...preprocessor.apply(Float32Array.from(values))];
const namesOf = (preprocessor) => preprocessor.inputs().map(({ name }) => name);

describe('categories', () => {
  const dataset = datasetOf({ 'carrier:category': [5, 2, 2, 2, 9, 9, NaN] }, [1, 0, 0, 0, 1, 0, 1]);

  test('are indexed by frequency, and ordered for trees by label rate', async () => {
    const { preprocessor } = await prepared(dataset);
    expect(preprocessor.categoryIndexes()).toEqual({
      carrier: { levels: [2, 9, 5], counts: [3, 2, 1], isNumeric: false },
    });
    const [never, half, always, unseen, beyond, missing] = apply(preprocessor, 2, 9, 5, -1, 400, NaN);
    expect(never < unseen && unseen < half && half < always).toBe(true);
    expect([unseen, beyond, missing]).toEqual([Math.fround(3 / 7), Math.fround(3 / 7), NaN]);
  });

  test('are one-hot for the linear model, with all zeros for an unseen one', async () => {
    const { preprocessor } = await prepared(dataset, {}, 'logisticregression');
    expect(namesOf(preprocessor)).toEqual(['carrier=2', 'carrier=9', 'carrier=5', 'carrier is missing']);
    expect(apply(preprocessor, 9, 3, NaN)).toEqual([0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1]);
  });

  test('follow handleInvalid in training and afterwards', async () => {
    const kept = await prepared(dataset);
    expect(kept.matrix.labels).toHaveLength(7);
    expect(kept.preprocessor.invalidColumn(Float32Array.of(3))).toBeUndefined();

    const later = datasetOf({ 'carrier:category': [2, 3, NaN, 5] }, [0, 0, 0, 0]);
    const skipped = await prepared(dataset, { handleInvalid: 'skip' });
    expect(skipped.matrix.labels).toHaveLength(6);
    expect([...skipped.preprocessor.usableRows(later, ml.allRows(4))]).toEqual([0, 3]);
    expect([0, 1].map((row) => skipped.preprocessor.invalidColumn(later.values[0], row)?.name)).toEqual([
      undefined,
      'carrier',
    ]);

    await expect(prepared(dataset, { handleInvalid: 'error' })).rejects.toThrow(
      'carrier is unseen or missing in 1 of 7 rows',
    );
    const strict = new ml.Preprocessor({ ...skipped.preprocessor.fitted, handleInvalid: 'error' });
    expect(() => strict.usableRows(later, ml.allRows(4))).toThrow('in 2 of 4 rows');
  });

  test('include numbers with few values, of which an unseen one counts as the nearest', async () => {
    const numbers = datasetOf({ cover: [0, 0, 0, 4, 4, 8] }, [0, 0, 0, 1, 1, 0]);
    expect((await prepared(numbers, { maxCategories: 2 })).preprocessor.categoryIndexes()).toEqual({});
    const { preprocessor } = await prepared(numbers, { maxCategories: 3 });
    expect(preprocessor.categoryIndexes().cover.levels).toEqual([0, 4, 8]);
    expect(apply(preprocessor, -3, 5, 100)).toEqual(apply(preprocessor, 0, 4, 8));
  });
});

describe('numbers', () => {
  const dataset = datasetOf(
    { wind: [1, 3, NaN, 11], calm: [2, 2, 2, 2], none: [NaN, NaN, NaN, NaN], gust: [NaN, 5, 5, NaN] },
    [0, 1, 0, 1],
  );

  test('stay missing for trees, and constant columns are dropped', async () => {
    const { preprocessor } = await prepared(dataset);
    expect(namesOf(preprocessor)).toEqual(['wind', 'gust']);
    expect(apply(preprocessor, NaN, 2, 0, 5)).toEqual([NaN, 5]);
  });

  test.each([
    ['none', 3],
    ['minmax', 0.2],
    ['standard', -1.5 / Math.sqrt(14.75)],
  ])('become the median and an indicator for the linear model, with scaling %s', async (scaling, median) => {
    const { preprocessor } = await prepared(dataset, { scaling }, 'logisticregression');
    expect(namesOf(preprocessor)).toEqual(['wind', 'wind is missing', 'gust is missing']);
    expect(apply(preprocessor, NaN, 2, 0, 5)).toEqual([Math.fround(median), 1, 0]);
  });

  test('go through PCA, by count or by variance, while categories pass by', async () => {
    const a = Array.from({ length: 60 }, (_, row) => row % 10);
    const columns = {
      a,
      twice: a.map((value) => 2 * value),
      other: a.map((_, row) => Math.floor(row / 10)),
      'kind:category': a,
    };
    const collinear = datasetOf(
      columns,
      a.map((value) => value % 2),
    );
    const byVariance = await prepared(collinear, { pca: { explainedVariance: 0.6 } });
    expect(namesOf(byVariance.preprocessor)).toEqual(['pc1', 'kind']);
    const { preprocessor } = await prepared(collinear, { pca: { components: 9 } });
    expect(largestGap(preprocessor.fitted.projection.explainedVariance, [2 / 3, 1 / 3])).toBeLessThan(1e-6);
    expect(
      largestGap(
        preprocessor.inputs()[0].sources.map(({ share }) => share),
        [0.5, 0.5, 0],
      ),
    ).toBeLessThan(1e-6);
  });
});

describe('rates', () => {
  const route = [0, 0, 1, 0, 0, 1];
  const dataset = datasetOf({ 'route:rate': route }, [1, 1, 0, 0, 1, 0], {
    periods: Int32Array.of(7, 7, 7, 8, 9, 9),
  });
  const trainingRates = async (transforms) => (await prepared(dataset, transforms)).matrix.columns[0].values;

  test('of a training row leave out its whole period, and those of other rows use all', async () => {
    expect(
      largestGap(await trainingRates({ rateSmoothing: 2 }), [2 / 4, 2 / 4, 1 / 3, 4 / 5, 3 / 5, 1 / 3]),
    ).toBeLessThan(1e-7);
    const { preprocessor } = await prepared(dataset, { rateSmoothing: 2 });
    expect(largestGap(apply(preprocessor, 0, 1, -1), [4 / 6, 1 / 4, 1 / 2])).toBeLessThan(1e-7);
  });

  test('can be limited to earlier periods', async () => {
    const rates = await trainingRates({ rateSmoothing: 0, rateMode: 'pastOnly' });
    expect(largestGap(rates, [0.5, 0.5, 0.5, 1, 2 / 3, 0])).toBeLessThan(1e-7);
    await expect(prepared({ ...dataset, periods: undefined }, { rateMode: 'pastOnly' })).rejects.toThrow(
      'need the period',
    );
  });

  test.each([true, false])(
    'do not let a key with few rows give their labels away (periods: %s)',
    async (hasPeriods) => {
      const random = new ml.Random(5);
      const rows = [...ml.allRows(6000)];
      const noise = datasetOf(
        { 'tail:rate': rows.map(() => random.below(2000)) },
        rows.map(() => random.below(2)),
        {
          periods: hasPeriods ? Int32Array.from(rows, (row) => row / 300) : undefined,
        },
      );
      const { matrix } = await prepared(noise, { rateSmoothing: 1 });
      expect(Math.abs(ml.aucRoc(matrix.labels, matrix.columns[0].values) - 0.5)).toBeLessThan(0.03);
    },
  );
});

test.each([
  ['xgboost', { scaling: 'standard', maxCategories: 40 }],
  ['gbt', { pca: { components: 3 } }],
  ['logisticregression', { maxCategories: 40 }],
])('%s is served the very inputs that it was trained on, with %j', async (modelType, transforms) => {
  const full = syntheticDataset(300);
  // Rates differ on purpose.
  const dataset = {
    ...full,
    columns: full.columns.map((column) => ({ ...column, kind: column.kind.replace('rate', 'category') })),
  };
  const { preprocessor, inputs } = await ml.trainingInputs(dataset, ml.allRows(300), {
    modelType,
    transforms,
    seed: 1,
  });
  const trained = [...ml.allRows(300)].flatMap((row) => inputs.map((values) => values[row]));
  expect([...preprocessor.apply(ml.rawRows(dataset, ml.allRows(300)))]).toEqual(trained);
});

test('keepTop fits again on the most important columns', async () => {
  const dataset = syntheticDataset(3000);
  const fit = (transforms) =>
    ml.fitModel(dataset, trainAndTest(dataset).train, { modelType: 'randomforest', transforms, seed: 1 });
  const top = (await fit({})).importances.slice(0, 3).map(({ name }) => name);
  expect(namesOf(new ml.Preprocessor((await fit({ keepTop: 3 })).preprocessor)).sort()).toEqual(top.sort());
});
