import * as ml from '#src/ml/index.js';

const secondsSince = (started) => (performance.now() - started) / 1000;

/** From floats to a stored model: transforms, binning and the start of the threads are all timed. */
export async function fitOurs({ dataset, development, holdout, threads }, hyperparameters) {
  const started = performance.now();
  const model = await ml.fitModel(
    dataset,
    development,
    { modelType: 'xgboost', hyperparameters, seed: 42 },
    { threads },
  );
  const seconds = secondsSince(started);
  return {
    seconds,
    aucRoc: ml.aucRoc(ml.labelsOf(dataset, holdout), await ml.scoreRows(model, dataset, holdout)),
  };
}

/** The calls that a training run makes, and an F1 score for each point and fold. */
export async function searchOurs({ dataset, threads }, modelType, grid, folds) {
  const spec = { modelType, grid, folds: { numFolds: folds.length }, seed: 42 };
  const started = performance.now();
  const meanF1 = ml.searchPoints(spec).map(() => 0);
  for (const task of ml.planSearch(spec)) {
    const { rows, points } = await ml.scoreSearchTask(dataset, folds[task.fold], spec, task, { threads });
    for (const { point, rawScores } of points) {
      const probabilities = rawScores.map((score) => ml.probabilityOf(ml.linkOf(modelType), score));
      meanF1[point] += ml.evaluate(ml.labelsOf(dataset, rows), probabilities).f1 / folds.length;
    }
  }
  return { seconds: secondsSince(started), bestF1: Math.max(...meanF1) };
}
