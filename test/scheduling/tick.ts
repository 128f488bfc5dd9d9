import { expect } from 'vitest';
import { query } from '../support/database.ts';

/** So rare that only the test makes it come due. */
const LEAP_DAY = '0 0 29 2 *';

/** Has a tick of a schedule such as `default/retrain` fall due, and resolves with its outcome. */
export async function tickOf(server, databaseUrl, name, changes = {}) {
  const route = `/v1/schedules/${name}`;
  const dueAt = new Date(Date.now() - 1000);
  await server.request('PUT', route, { cron: LEAP_DAY, ...changes });
  const sql = 'UPDATE schedules SET next_run_at = $3 WHERE experiment = $1 AND task = $2';
  await query(databaseUrl, sql, [...name.split('/'), dueAt]);
  await server.request('PUT', route, {});
  const schedule = async () => (await server.get(route)).body;
  await expect
    .poll(schedule, { timeout: 90_000 })
    .toMatchObject({ lastRunAt: dueAt.toISOString(), lastOutcome: expect.any(String) });
  return (await schedule()).lastOutcome;
}
