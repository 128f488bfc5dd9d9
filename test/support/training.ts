import pg from 'pg';
import { expect } from 'vitest';
import { openContext } from '#src/platform/context.js';
import { Database } from '#src/platform/database/database.js';
import { checkedExperiment } from '#src/training/experiments/parse.js';
import { PreparationService } from '#src/training/pipeline/preparation.service.js';
import { trainModel } from '#src/training/pipeline/train-model.js';
import { Journal } from '#src/training/runs/journal.js';
import { TrainingModule } from '#src/training/training.module.js';
import { copyOfPrepared, query } from './database.ts';
import { realData } from './files.ts';
import { flightcastJson } from './program.ts';

export const SMALL_EXPERIMENT = {
  name: 'small',
  features: { leadMinutes: { max: 360 }, weatherOriginDepthHours: 1, weatherDestinationDepthHours: 1 },
  model: { hyperparameters: { maxIter: 30, maxDepth: 3, stepSize: 0.2 } },
  train: { fast: true, sliceRows: 0 },
};

/** The steps of a run in this process, with nothing stored. Each takes overrides of `SMALL_EXPERIMENT`. */
export async function openPipeline(databaseUrl) {
  const context = await openContext([TrainingModule], { databaseUrl, home: '' });
  const preparer = context.get(PreparationService);
  const read = async (step, overrides = {}) => {
    const experiment = checkedExperiment(SMALL_EXPERIMENT, overrides);
    const journal = new Journal(experiment);
    const work = (snapshot) => preparer[step](experiment, snapshot, journal);
    return [await context.get(Database).transaction(work, { snapshot: true }), journal];
  };
  return {
    context,
    async select(overrides) {
      const [selection, journal] = await read('select', overrides);
      return { ...selection, ...journal.entries };
    },
    async train(overrides, options) {
      const [preparation, journal] = await read('prepare', overrides);
      const trained = await trainModel(preparation, journal, { threads: 1, ...options }).finally(() =>
        preparation.holdoutRows.close(),
      );
      return { ...preparation, ...trained, ...journal.entries };
    },
    close: () => context.close(),
  };
}

/** Holds a lock until `release`, so that a test can act while a run waits at a known point. */
export async function holdLock(databaseUrl, statement) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(`BEGIN; ${statement}`);
  const waiting = `SELECT pid FROM pg_stat_activity WHERE ${client.processID} = ANY (pg_blocking_pids(pid))`;
  return {
    reached: () => expect.poll(() => query(databaseUrl, waiting), { timeout: 150_000 }).not.toEqual([]),
    /** As if the waiting statements had never arrived. */
    dropWaiting: () =>
      query(databaseUrl, `SELECT pg_terminate_backend(pid, 10000) FROM (${waiting}) waiting`),
    release: () => client.end(),
  };
}

/** Stops runs half-way through storing: their version is written, and not committed. */
export const holdStoring = (databaseUrl) => holdLock(databaseUrl, 'LOCK run_artifacts IN EXCLUSIVE MODE');

/** Resolves with the run once it is neither queued nor running. */
export async function endOfRun(server, id) {
  const read = async () => (await server.get(`/v1/runs/${id}`)).body;
  await expect.poll(async () => (await read()).finishedAt, { timeout: 150_000 }).toBeTypeOf('string');
  return read();
}

/** For `npm run test:real`: a new database that holds the reference tables and one real data set. */
export function realDatabase(folder) {
  return copyOfPrepared(folder.replaceAll('-', '_'), (url) =>
    flightcastJson(['import', realData('reference'), realData(folder)], { DATABASE_URL: url }),
  );
}
