// Times one boosted fit and two grid searches beside their peers. docs/performance.md gives the method.
import os from 'node:os';
import { allRows, expandGrid, foldOf, undersample } from '#src/ml/index.js';
import { inScratchFolder } from '../support/scratch.js';
import { exportMatrix, loadMatrix } from './matrix.js';
import { fitOurs, searchOurs } from './ours.js';
import { startPeers } from './peers.js';

const PARTS = ['fit', 'forest', 'boosted', 'spark'];
const FOLD_COUNT = 5;
const FIT = { maxIter: 100, maxDepth: 8 };
const SEARCHES = {
  forest: {
    modelType: 'randomforest',
    grid: { numTrees: [50, 100, 200], maxDepth: [5, 10, 15] },
    trial: { numTrees: 20, maxDepth: [5, 10, 15] },
  },
  boosted: {
    modelType: 'xgboost',
    grid: { maxIter: [50, 100, 200], maxDepth: [4, 6, 8] },
    trial: { maxIter: 100, maxDepth: 6 },
  },
};
const SPARK_GRID = { numTrees: [50, 100], maxDepth: [5, 10] };

export const options = {
  parts: { type: 'string', default: PARTS.join() },
  repeats: { type: 'string', default: '3' },
  folds: { type: 'string', default: '1' },
  matrix: { type: 'string' },
};

export default async function benchmark(flags) {
  const parts = flags.parts.split(',');
  const [repeats, foldCount] = [Number(flags.repeats), Number(flags.folds)];
  if (!parts.every((part) => PARTS.includes(part))) throw new Error(`--parts takes some of ${PARTS.join()}.`);
  if (!(Number.isInteger(repeats) && repeats > 0)) throw new Error('--repeats takes a whole number from 1.');
  if (!(Number.isInteger(foldCount) && foldCount > 0 && foldCount <= FOLD_COUNT))
    throw new Error(`--folds takes 1 to ${FOLD_COUNT}.`);

  return inScratchFolder((folder) => compareIn(folder, { parts, repeats, foldCount, matrix: flags.matrix }));
}

async function compareIn(folder, { parts, repeats, foldCount, matrix }) {
  const peers = await startPeers();
  try {
    const { dataset, developmentRows } = await loadMatrix(
      peers,
      matrix ?? (await exportMatrix(folder)),
      folder,
    );
    const rows = allRows(dataset.rowCount);
    const [development, holdout] = [rows.slice(0, developmentRows), rows.slice(developmentRows)];
    const balanced = undersample(dataset.labels, development, 42);
    const folds = Array.from({ length: foldCount }, (_, index) =>
      foldOf(dataset, balanced, { method: 'stratified', numFolds: FOLD_COUNT, seed: 42 }, index),
    );
    const run = { peers, dataset, development, holdout, folds, repeats, threads: os.availableParallelism() };

    const results = {};
    for (const part of parts) {
      results[part] = await (part === 'fit'
        ? compareFit(run)
        : part === 'spark'
          ? compareSpark(run)
          : compareSearch(run, SEARCHES[part]));
    }
    const searchRatios = [results.forest, results.boosted].filter(Boolean).map(({ ratio }) => ratio);
    return {
      ratios: {
        fitTimeToFastestPeer: results.fit?.ratio,
        searchTimeToFastestPeer: searchRatios.length > 0 ? Math.max(...searchRatios) : undefined,
        searchTimeToSpark: results.spark?.ratio,
      },
      matrix: {
        developmentRows,
        holdoutRows: holdout.length,
        balancedRows: balanced.length,
        features: dataset.columns.length,
      },
      ...results,
      peers: { ...(await peers.ask('describe')), unsetVariables: peers.unsetVariables },
    };
  } finally {
    await peers.stop();
  }
}

async function compareFit(run) {
  const { peers, threads, repeats } = run;
  const setUps = (await peers.ask('set_ups', { model_type: 'xgboost' })).filter(
    (name) => name !== 'scikit-learn',
  );
  const theirs = (name) => () => peers.ask('fit', { set_up: name, point: FIT, threads });
  const trials = await inTurns(1, byName(setUps, theirs));
  const fastestPeer = fastestOf(setUps, trials);
  const results = await inTurns(repeats, {
    Flightcast: () => fitOurs(run, FIT),
    [fastestPeer]: theirs(fastestPeer),
  });
  const aucRocDifference = rounded(results.Flightcast.aucRoc - results[fastestPeer].aucRoc);
  return {
    settings: FIT,
    ratio: ratioOf(results, fastestPeer),
    fastestPeer,
    aucRocDifference,
    results,
    trials,
  };
}

/** A short trial picks the fastest peer and the better way to use the cores; only that one runs the grid. */
async function compareSearch(run, { modelType, grid, trial }) {
  const { peers, threads, repeats, folds } = run;
  const contenders = new Map();
  for (const setUp of await peers.ask('set_ups', { model_type: modelType })) {
    contenders.set(`${setUp}, threads`, { set_up: setUp, processes: 1 });
    contenders.set(`${setUp}, processes`, { set_up: setUp, processes: threads });
  }
  const names = [...contenders.keys()];
  const theirs = (points, on) => (name) => () =>
    peers.ask('search', {
      ...contenders.get(name),
      model_type: modelType,
      // The largest first, so that the processes finish together.
      points: expandGrid(points).reverse(),
      folds: on,
      threads,
    });
  // One copy of a fold for each core, so that processes are not left idle in so short a search.
  const trialFolds = Array(threads).fill(folds[0]);
  // Starts the processes and has them import their libraries.
  for (const name of names) await theirs({ maxIter: 1, maxDepth: 1 }, trialFolds)(name)();
  const trials = await inTurns(1, byName(names, theirs(trial, trialFolds)));
  const fastestPeer = fastestOf(names, trials);
  const results = await inTurns(repeats, {
    Flightcast: () => searchOurs(run, modelType, grid, folds),
    [fastestPeer]: theirs(grid, folds)(fastestPeer),
  });
  const trialSeconds = byName(names, (name) => trials[name].seconds);
  return {
    grid,
    folds: `${folds.length} of ${FOLD_COUNT}`,
    ratio: ratioOf(results, fastestPeer),
    fastestPeer,
    results,
    trial,
    trialSeconds,
  };
}

async function compareSpark(run) {
  const { peers, threads, repeats, folds } = run;
  const results = {
    ...(await inTurns(repeats, {
      Flightcast: () => searchOurs(run, 'randomforest', SPARK_GRID, [folds[0]]),
    })),
    ...(await inTurns(1, {
      Spark: () => peers.ask('spark', { points: expandGrid(SPARK_GRID), fold: folds[0], threads }),
    })),
  };
  return { grid: SPARK_GRID, folds: `1 of ${FOLD_COUNT}`, ratio: ratioOf(results, 'Spark'), results };
}

/** Each contender's median run (the slower of the middle two), with the seconds of all its runs. */
async function inTurns(repeats, contenders) {
  const runs = byName(Object.keys(contenders), () => []);
  for (let turn = 0; turn < repeats; turn++) {
    for (const [name, measure] of Object.entries(contenders)) {
      const result = await measure();
      runs[name].push(byName(Object.keys(result), (key) => rounded(result[key])));
      console.error(`${name}: ${JSON.stringify(runs[name].at(-1))}`);
    }
  }
  return byName(Object.keys(runs), (name) => ({
    ...runs[name].toSorted((a, b) => a.seconds - b.seconds)[repeats >> 1],
    allSeconds: runs[name].map(({ seconds }) => seconds),
  }));
}

const byName = (names, valueOf) => Object.fromEntries(names.map((name) => [name, valueOf(name)]));
const fastestOf = (names, results) => names.toSorted((a, b) => results[a].seconds - results[b].seconds)[0];
const ratioOf = (results, peer) => rounded(results.Flightcast.seconds / results[peer].seconds);
const rounded = (value) => Number(value.toPrecision(4));
