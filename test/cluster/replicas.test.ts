import { afterAll, beforeAll, expect, it } from 'vitest';
import { query } from '../support/database.ts';
import { startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';
import { failuresOf, keepAsking, PATIENCE, SMALL_EXPERIMENT, STEADY, upcomingFlight } from './support.ts';

let databaseUrl, apis, workers;

const startTwo = (role) =>
  Promise.all([1, 2].map(() => startServer({ DATABASE_URL: databaseUrl, FLIGHTCAST_ROLE: role, ...STEADY })));
const stopAll = (servers) => Promise.all(servers.map((server) => server.stop()));

beforeAll(async () => {
  databaseUrl = await trainedDatabase();
  [apis, workers] = await Promise.all([startTwo('api'), startTwo('worker')]);
  await apis[0].post('/v1/experiments', SMALL_EXPERIMENT);
});
afterAll(() => stopAll([...apis, ...workers]));

const get = async (route) => (await apis[1].get(route)).body;
const runStates = async () => (await get('/v1/runs?experiment=small')).items.map(({ status }) => status);
const servingVersion = async () => (await get('/v1/models/small')).servingVersion;
const ticksQueued = async () =>
  (
    await query(
      databaseUrl,
      "SELECT FROM pgboss.job WHERE name = 'schedule-tick' AND data ->> 'experiment' = 'small'",
    )
  ).length;

/** Once a year, a few seconds from now. */
async function scheduleSoon() {
  const at = new Date(Date.now() + 5000);
  const cron = `${at.getUTCSeconds()} ${at.getUTCMinutes()} ${at.getUTCHours()} ${at.getUTCDate()} ${at.getUTCMonth() + 1} *`;
  const { body } = await apis[0].request('PUT', '/v1/schedules/small/retrain', {
    cron,
    onlyWithNewData: false,
  });
  if (Date.parse(body.nextRunAt) > at.getTime()) await scheduleSoon();
}

it('starts one run for a tick that both workers see', async () => {
  await scheduleSoon();
  await expect.poll(servingVersion, PATIENCE).toBe(1);
  expect([await runStates(), await ticksQueued()]).toEqual([['succeeded'], 1]);
  expect((await get('/v1/schedules/small/retrain')).lastOutcome).toBe('Started run 2');
});

it('makes up for years of missed ticks once, and promotes the result under load', async () => {
  await stopAll(workers);
  await query(
    databaseUrl,
    "UPDATE schedules SET next_run_at = now() - interval '3 years' WHERE experiment = 'small'",
  );
  workers = await startTwo('worker');
  const loads = apis.map((api) => keepAsking(api, { ...upcomingFlight(), model: 'small' }, { pauseMs: 100 }));
  for (const { answers } of loads)
    await expect.poll(() => answers.at(-1)?.body.model?.version, PATIENCE).toBe(2);
  await Promise.all(loads.map((load) => load.stop()));
  expect(loads.flatMap(failuresOf)).toEqual([]);
  expect([await runStates(), await ticksQueued()]).toEqual([['succeeded', 'succeeded'], 2]);
});

it('switches both replicas within 2 s of each rollback and promotion, without a failed request', async () => {
  const loads = apis.map((api) => keepAsking(api, { ...upcomingFlight(), model: 'small' }, { clients: 4 }));
  for (const version of [1, 2, 1, 2, 1]) {
    const order = version === 1 ? ['rollback', {}] : ['promote', { version }];
    expect((await apis[version - 1].post(`/v1/models/small/${order[0]}`, order[1])).status).toBe(200);
    const deadline = Date.now() + 2000;
    for (const { answers } of loads) {
      const late = () => answers.filter(({ startedAt }) => startedAt > deadline);
      await expect.poll(() => late().length).toBeGreaterThan(10);
      expect(new Set(late().map(({ body }) => body.model?.version))).toEqual(new Set([version]));
    }
  }
  await Promise.all(loads.map((load) => load.stop()));
  expect(loads.flatMap(failuresOf)).toEqual([]);
});
