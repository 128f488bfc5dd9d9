import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { expect } from 'vitest';
import { query } from '../support/database.ts';

/** Training runs at low priority, so on a busy machine it may take minutes. */
export const PATIENCE = { timeout: 360_000, interval: 500 };

/** A busy test machine must not look like overload. */
export const STEADY = { FLIGHTCAST_MAX_DELAY_MS: '60000' };

/** Trains in a second or two, as the model `small`. */
export const SMALL_EXPERIMENT = {
  name: 'small',
  model: { modelType: 'xgboost', hyperparameters: { maxIter: 20, maxDepth: 3 } },
  train: { fast: true, sliceRows: 0 },
};

/** Asks again and again until stopped. An answer is `{ status, body, startedAt }`; status 0 is no answer at all. */
export function keepAsking(server, flight, { clients = 2, pauseMs = 0 } = {}) {
  const answers = [];
  let isStopped = false;
  const client = async () => {
    while (!isStopped) {
      const startedAt = Date.now();
      const answer = await server
        .post('/v1/predictions', flight)
        .catch((error) => ({ status: 0, body: error }));
      answers.push({ status: answer.status, body: answer.body, startedAt });
      if (answer.status === 0) return;
      await sleep(pauseMs);
    }
  };
  const ended = Promise.all(Array.from({ length: clients }, client));
  return { answers, ended, stop: () => ((isStopped = true), ended) };
}

export const failuresOf = ({ answers }) => answers.filter(({ status }) => status !== 200);

export async function countOf(databaseUrl, rows) {
  return Number((await query(databaseUrl, `SELECT count(*) FROM ${rows}`))[0].count);
}

/** Holds a lock, so that the process which needs it stops at a known point of its work. */
export async function blockOn(databaseUrl, lockingSql) {
  const client = new pg.Client(databaseUrl);
  await client.connect();
  await client.query(`BEGIN; ${lockingSql}`);
  const blocked = `pg_stat_activity WHERE ${client.processID} = ANY(pg_blocking_pids(pid))`;
  return {
    reached: () => expect.poll(() => countOf(databaseUrl, blocked), PATIENCE).toBeGreaterThan(0),
    release: () => client.end(),
  };
}

export async function metricOf(server, name) {
  const lines = (await server.get('/metrics')).body.split('\n').filter((line) => line.startsWith(name));
  return lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

/** It departs in two hours, so scoring it needs no database. */
export function upcomingFlight() {
  const scheduledDeparture = new Date(Date.now() + 7_200_000).toISOString().slice(0, 16) + 'Z';
  return {
    carrier: 'UA',
    origin: 'EWR',
    destination: 'ORD',
    scheduledDeparture,
    scheduledDurationMinutes: 150,
  };
}
