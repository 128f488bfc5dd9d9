import { allRows, createDataset, Random, sigmoid, splitRows } from '#src/ml/index.js';

export const MODEL_TYPES = ['decisiontree', 'randomforest', 'gbt', 'xgboost', 'logisticregression'];

/** A dataset from `{ name: values }`; a name such as `carrier:category` sets the kind. */
export function datasetOf(columns, labels, extra = {}) {
  const specs = Object.keys(columns).map((key) => ({
    name: key.split(':')[0],
    kind: key.split(':')[1] ?? 'numeric',
  }));
  const dataset = createDataset(specs, labels.length);
  Object.values(columns).forEach((values, column) => dataset.values[column].set(values));
  dataset.labels.set(labels);
  return { ...dataset, ...extra };
}

/** Every kind of column, with missing values that matter, an interaction, a rare flag and plain noise. */
export function syntheticDataset(rowCount, { seed = 1, noiseColumns = 2 } = {}) {
  const random = new Random(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random.next())) * Math.cos(2 * Math.PI * random.next());
  const column = (draw) => Array.from({ length: rowCount }, (_, row) => draw(row));
  const signal = column(normal);
  const wind = column(() => Math.round(Math.abs(8 * normal())));
  const gappy = column(() => (random.next() < 0.3 ? NaN : normal()));
  const flag = column(() => Number(random.next() < 0.05));
  const carrier = column(() => Math.floor(8 * random.next() ** 2));
  const route = column(() => random.below(60));
  const labels = column((row) => {
    const gap = Number.isNaN(gappy[row]) ? 0.8 : -0.5 * gappy[row];
    const storm = wind[row] > 8 && signal[row] > 0 ? 1 : 0;
    const codes = (carrier[row] % 2 ? 0.6 : -0.6) + 0.6 * Math.sin(route[row] * 7);
    return Number(random.next() < sigmoid(-1.6 + signal[row] + gap + storm + 1.5 * flag[row] + codes));
  });
  const noise = Object.fromEntries(
    Array.from({ length: noiseColumns }, (_, i) => [`noise${i}`, column(normal)]),
  );
  return datasetOf(
    {
      signal,
      wind,
      gappy,
      flag,
      'carrier:category': carrier,
      'route:rate': route,
      constant: column(() => 7),
      ...noise,
    },
    labels,
    { periods: Int32Array.from(column((row) => Math.floor((20 * row) / rowCount))) },
  );
}

export function trainAndTest(dataset) {
  return splitRows(dataset, allRows(dataset.rowCount), { method: 'time', trainRatio: 0.75, seed: 1 });
}

export function largestGap(a, b) {
  if (a.length !== b.length) throw new Error(`Lengths differ: ${a.length} and ${b.length}.`);
  return Array.from(a).reduce((gap, value, i) => Math.max(gap, Math.abs(value - b[i])), 0);
}

export const throughJson = (value) => JSON.parse(JSON.stringify(value));
