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
import { holdLock } from '../support/training.ts';
import { tickOf } from './tick.ts';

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

const tick = (task, changes = {}) => tickOf(server, env.DATABASE_URL, `default/${task}`, changes);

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

describe('two operators', () => {
  const store = (name) => server.post('/v1/experiments', { name });
  const remove = (route) => server.request('DELETE', `/v1/${route}`);

  it('cannot both create a schedule, nor bring a deleted one back by changing it', async () => {
    await store('shared');
    const route = '/v1/schedules/shared/retrain';
    const answers = await Promise.all(
      ['0 1 1 1 *', '0 2 1 1 *'].map((cron) => server.post(route, { cron, enabled: false })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409]);
    const { cron } = answers.find(({ status }) => status === 201).body;
    expect((await server.request('PATCH', route, { download: true })).body).toMatchObject({
      cron,
      enabled: false,
      download: true,
    });
    await remove('schedules/shared/retrain');
    expect((await server.request('PATCH', route, { download: false })).status).toBe(404);
    expect((await server.get(route)).status).toBe(404);
  });

  it('cannot delete an experiment that has a schedule, unless a shipped one takes its place', async () => {
    await store('needed');
    await change('needed/drift', { enabled: false });
    expect(await remove('experiments/needed')).toMatchObject({
      status: 409,
      body: { detail: expect.stringContaining('flightcast schedules delete needed drift') },
    });
    await remove('schedules/needed/drift');
    expect((await remove('experiments/needed')).status).toBe(204);
    await store('default');
    expect((await remove('experiments/default')).status).toBe(204);
  });

  it('leave no schedule without its experiment when one adds as the other deletes', async () => {
    await store('raced');
    const writing = await holdLock(env.DATABASE_URL, 'LOCK experiments IN EXCLUSIVE MODE');
    const deleting = remove('experiments/raced');
    await writing.reached();
    const adding = change('raced/retrain', {});
    const waiting =
      "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'advisory'";
    await expect.poll(() => query(env.DATABASE_URL, waiting)).not.toEqual([]);
    await writing.release();
    expect([(await deleting).status, (await adding).status]).toEqual([204, 404]);
  });

  it('hear of a failing schedule again only when it fails in a new way', async () => {
    await server.post('/v1/experiments', { name: 'empty', data: { to: '2001-01-01' } });
    const fail = (changes = {}) => tickOf(server, env.DATABASE_URL, 'empty/retrain', changes);
    expect(await fail()).toContain('Failed: Training needs');
    await server.post(`/v1/alerts/${(await openAlerts('schedule_failed'))[0].id}/acknowledge`);
    await storeHistory(env.DATABASE_URL, {
      flights: [{ ...syntheticHistory({ days: 1 }).flights[0], flightNumber: '9999' }],
    });
    await fail();
    expect(await openAlerts('schedule_failed')).toEqual([]);
    await fail({ download: true });
    expect(await openAlerts('schedule_failed')).toMatchObject([
      { message: expect.stringContaining('download failed') },
    ]);
  });

  it('are left with no alert for a schedule that is deleted during a failing tick', async () => {
    const starting = await holdLock(
      env.DATABASE_URL,
      "SELECT pg_advisory_xact_lock(hashtextextended('scheduled run empty', 0))",
    );
    await change('empty/retrain', { cron: '* * * * * *' });
    await starting.reached();
    await remove('schedules/empty/retrain');
    await starting.release();
    const unfinished = "SELECT FROM pgboss.job WHERE name = 'schedule-tick' AND state < 'completed'";
    await expect.poll(() => query(env.DATABASE_URL, unfinished)).toEqual([]);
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
    expect(await tick('drift')).toContain('drift. Started run 2');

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
