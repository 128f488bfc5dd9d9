import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { DAY, HOUR } from '#src/aviation/instant.js';
import { nextTickAfter } from '#src/scheduling/schedules/next-tick.js';
import { query } from '../support/database.ts';
import { grpcClient } from '../support/grpc.ts';
import { flightcastJson, startServer } from '../support/program.ts';
import {
  storeHistory,
  SYNTHETIC_DAYS,
  SYNTHETIC_START,
  syntheticHistory,
  trainedDatabase,
} from '../support/synthetic.ts';

/** So rare that only the test makes it come due. */
const LEAP_DAY = '0 0 29 2 *';
let env, server;

beforeAll(async () => {
  env = { DATABASE_URL: await trainedDatabase() };
  server = await startServer(env);
});
afterAll(() => server.stop());

const get = async (route) => (await server.get(route)).body;
const change = (route, changes) => server.request('PUT', `/v1/schedules/${route}`, changes);
const openAlerts = async (wanted) =>
  (await get('/v1/alerts?state=open')).items.filter(({ kind }) => kind === wanted);

/** Has a tick fall due, and resolves with its outcome. */
async function tick(task, changes = {}, dueAt = new Date(Date.now() - 1000)) {
  await change(`default/${task}`, { cron: LEAP_DAY, ...changes });
  await query(
    env.DATABASE_URL,
    "UPDATE schedules SET next_run_at = $2 WHERE experiment = 'default' AND task = $1",
    [task, dueAt],
  );
  await change(`default/${task}`, {});
  const schedule = () => get(`/v1/schedules/default/${task}`);
  await expect
    .poll(schedule, { timeout: 90_000 })
    .toMatchObject({ lastRunAt: dueAt.toISOString(), lastOutcome: expect.any(String) });
  return (await schedule()).lastOutcome;
}

describe('schedules', () => {
  it('by default retrain weekly on new data and check drift daily', async () => {
    const [retrain, drift] = (await get('/v1/schedules')).items;
    expect(retrain).toMatchObject({ experiment: 'default', task: 'retrain', onlyWithNewData: true });
    expect(new Date(retrain.nextRunAt).getUTCDay()).toBe(1);
    expect(Date.parse(drift.nextRunAt) - Date.now()).toBeLessThanOrEqual(DAY);
  });

  it('keep to local time when the clocks change', () => {
    const timing = { cron: '0 3 * * *', timeZone: 'America/New_York' };
    expect(nextTickAfter(new Date('2026-03-07T08:00Z'), timing)).toEqual(new Date('2026-03-08T07:00Z'));
  });

  it.each([
    ['default/retrain', { cron: 'often' }, 400, 'cron'],
    ['default/retrain', { cron: '0 0 30 2 *' }, 400, 'cron'],
    ['default/retrain', { cron: null }, 400, 'cron'],
    ['default/retrain', { timeZone: 'Mars/Olympus' }, 400, 'timeZone'],
    ['default/retrain', { windowDays: 5 }, 400, 'windowDays'],
    ['default/tidy', {}, 400, 'task'],
    ['unknown/retrain', {}, 404, 'experiment'],
  ])('refuse %s with %j', async (route, changes, status, field) => {
    expect(await change(route, changes)).toMatchObject({ status, body: { field } });
  });

  it('can be changed by command while the service runs', async () => {
    const set = (...flags) => flightcastJson(['schedules', 'set', 'default', 'retrain', ...flags], env);
    await set('--cron', '* * * * * *');
    const outcome = async () => (await get('/v1/schedules/default/retrain')).lastOutcome;
    await expect.poll(outcome).toBe('Started no run: no flight has changed since run 1');
    expect(await set('--no-enabled')).toMatchObject({
      cron: '* * * * * *',
      nextRunAt: null,
      onlyWithNewData: true,
    });
    expect((await server.request('DELETE', '/v1/schedules/default/retrain')).status).toBe(204);
    expect((await get('/v1/schedules')).total).toBe(1);
  });

  it('report a download that fails, and go on with what is stored', async () => {
    expect(await tick('retrain', { download: true })).toMatch(
      /^The download failed: FLIGHTCAST_OFFLINE.*no flight has changed/,
    );
    expect(await openAlerts('schedule_failed')).toMatchObject([{ subject: 'default retrain' }]);
    await tick('retrain', { download: false });
    expect(await openAlerts('schedule_failed')).toEqual([]);
  });
});

describe('a drift check', () => {
  const later = (week) =>
    syntheticHistory({ seed: 2, start: SYNTHETIC_START + (SYNTHETIC_DAYS + 2 + 7 * week) * DAY, days: 6 });
  const renamed = ({ flights, observations }) => ({
    observations,
    flights: flights.map((flight) =>
      flight.tailNumber === 'N100UA' ? { ...flight, carrier: 'ZZ' } : flight,
    ),
  });

  it('has nothing to say without traffic or new flights', async () => {
    expect(await tick('drift')).toMatch(/^Report \d+: not enough data$/);
  });

  it('alerts on a dead station in newly imported flights, but does not retrain for it', async () => {
    const { flights, observations } = later(0);
    await storeHistory(env.DATABASE_URL, {
      flights,
      observations: observations.filter(({ station }) => station !== 'KORD'),
    });
    expect(await tick('drift', { coolDownHours: 0 })).toContain(
      'drift. Started no run: training cannot mend',
    );
    expect((await openAlerts('drift'))[0].message).toContain('Station KORD had no report');
  });

  it('retrains for a new carrier, but not during the cool-down', async () => {
    await storeHistory(env.DATABASE_URL, renamed(later(1)));
    expect(await tick('drift', { coolDownHours: 72 })).toContain('run 1 was less than 72 hours ago');
    await query(env.DATABASE_URL, 'UPDATE runs SET created_at = $1', [new Date(Date.now() - 73 * HOUR)]);
    expect(await tick('drift', { windowDays: 6 })).toContain('drift. Started run 2');

    const client = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
    expect(await client.call('GetRun', { id: 2 })).toMatchObject({ trigger: 'drift', experiment: 'default' });
    const request = { idempotencyKey: 'again' };
    expect([
      (await client.call('StartRun', request)).id,
      (await client.call('StartRun', request)).id,
    ]).toEqual([3, 3]);
    expect((await client.call('CancelRun', { id: 3 })).status).toBe('cancelled');
    expect(
      (await client.call('ListRuns', { status: 'succeeded' })).items.at(-1).holdout.rows,
    ).toBeGreaterThan(500);
    client.close();
  });
});
