import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { buildLastRelease, hasLastRelease, NO_LAST_RELEASE } from '../../scripts/release/last-release.js';
import { query } from '../support/database.ts';
import { flightcastJson, startProgram, startServer } from '../support/program.ts';
import { RELEASES } from '../support/releases.ts';
import { blockOn, countOf, failuresOf, keepAsking, PATIENCE, STEADY, upcomingFlight } from './support.ts';

const canRun = hasLastRelease();
if (!canRun) console.warn(`The upgrade test is skipped. ${NO_LAST_RELEASE}`);

const DAY = '2023-06-13';
const flight = (carrier, flightNumber, more = {}) => ({
  carrier,
  flightNumber,
  origin: 'EWR',
  destination: 'ORD',
  scheduledDeparture: `${DAY}T10:00`,
  scheduledDurationMinutes: 150,
  ...more,
});
const UPCOMING = { ...upcomingFlight(), flightNumber: '77' };
const FED_BEFORE = [
  flight('UAL', '1', { tailNumber: 'N1' }),
  flight('UA', 'UA2', { tailNumber: 'N2' }),
  flight('UA', '3', { tailNumber: 'N3' }),
  flight('UAL', '3', { tailNumber: 'N4' }),
  UPCOMING,
];

// Each test takes the upgrade one step further.
describe.runIf(canRun)('an upgrade while the last release serves', () => {
  let databaseUrl, env, old, current, load, releasedColumns;

  const count = (rows) => countOf(databaseUrl, rows);
  const storedFlights = () =>
    query(databaseUrl, `SELECT ${releasedColumns} FROM flights ORDER BY 1, 2, 3, 4, 5`);
  const feed = (server, ...flights) => server.post('/v1/flights', { flights });
  const listed = async (server, filter) => (await server.get(`/v1/flights?${filter}`)).body.items;
  const upload = (server, text) => server.post('/v1/imports', text, { 'content-type': 'text/csv' });
  const fileOf = (number) =>
    `carrier,flightNumber,origin,destination,scheduledDeparture,scheduledDurationMinutes\nAA,${number},EWR,ORD,${DAY}T11:00,150\n`;

  async function expectPredictionsToGoOn() {
    const before = load.answers.length;
    await expect.poll(() => load.answers.length, PATIENCE).toBeGreaterThan(before + 3);
    expect(failuresOf(load)).toEqual([]);
    await expect.poll(() => count(`predictions WHERE id = '${load.answers.at(before).body.id}'`)).toBe(1);
  }

  /** Everything but flights. `step` makes the writes differ from those of another call. */
  async function expectOtherWritesToBeStored(step) {
    const report = (hour) => `METAR KEWR 13${hour}5${step}Z 31018KT 10SM FEW080 22/12 A2987\n`;
    const [before, plain] = [await count('observations'), { 'content-type': 'text/plain' }];
    expect((await old.post(`/v1/weather?reportsUntil=${DAY}`, report(10), plain)).status).toBe(200);
    expect((await old.post(`/v1/imports?reportsUntil=${DAY}`, report(11), plain)).status).toBe(201);
    expect(await count('observations')).toBe(before + 2);
    const cron = `${step} 3 * * *`;
    expect((await old.request('PUT', '/v1/schedules/trees/drift', { cron })).status).toBe(200);
    expect(await count(`schedules WHERE experiment = 'trees' AND cron = '${cron}'`)).toBe(1);
  }

  beforeAll(async () => {
    databaseUrl = await RELEASES.at(-1).restore();
    env = {
      DATABASE_URL: databaseUrl,
      FLIGHTCAST_ROLE: 'api',
      FLIGHTCAST_ADMIN_KEY: crypto.randomUUID(),
      ...STEADY,
    };
    old = await startServer(env, [], buildLastRelease());
    [{ releasedColumns }] = await query(
      databaseUrl,
      `SELECT string_agg(attname, ',' ORDER BY attnum) AS "releasedColumns"
       FROM pg_attribute WHERE attrelid = 'flights'::regclass AND attnum > 0`,
    );
    expect((await feed(old, ...FED_BEFORE)).body).toMatchObject({ stored: FED_BEFORE.length });
    load = keepAsking(old, { ...UPCOMING, model: 'trees' }, { clients: 1, pauseMs: 200 });
  }, 900_000);
  afterAll(async () => {
    await load?.stop();
    await Promise.all([old?.stop(), current?.stop()]);
  });

  it('loses nothing when the migration is killed half-way', async () => {
    const [flights, migrations] = [await storedFlights(), await count('migrations')];
    // The migration creates its function once it has changed the table of flights.
    await query(
      databaseUrl,
      `CREATE FUNCTION halt() RETURNS event_trigger LANGUAGE plpgsql SET lock_timeout = 0
         AS 'BEGIN PERFORM pg_advisory_xact_lock(1); END';
       CREATE EVENT TRIGGER halt ON ddl_command_end WHEN TAG IN ('CREATE FUNCTION') EXECUTE FUNCTION halt()`,
    );
    const halt = await blockOn(databaseUrl, 'SELECT pg_advisory_xact_lock(1)');
    const { child, ended } = startProgram(['migrate'], env);
    await halt.reached();
    expect(
      await count("pg_locks WHERE relation = 'flights'::regclass AND mode = 'AccessExclusiveLock'"),
    ).toBe(1);
    await expectPredictionsToGoOn();
    child.kill('SIGKILL');
    await ended;
    await halt.release();
    await query(databaseUrl, 'DROP FUNCTION halt CASCADE');

    expect(await storedFlights()).toEqual(flights);
    expect(await count('migrations')).toBe(migrations);
  });

  it('reads and writes as usual while the migration waits for a long transaction, and then migrates whole', async () => {
    const reader = await blockOn(databaseUrl, 'SELECT count(*) FROM flights');
    const migration = startProgram(['migrate', '--json'], env);
    await expect.poll(() => migration.output.stderr, PATIENCE).toContain('The migration waits');

    await expectPredictionsToGoOn();
    expect(await listed(old, `from=${DAY}&carrier=UAL`)).toHaveLength(2);
    expect((await old.get('/v1/alerts')).status).toBe(200);
    // A new month needs a new partition, which a second connection attaches.
    expect((await feed(old, flight('AA', '4', { scheduledDeparture: '2023-09-01T10:00' }))).body.stored).toBe(
      1,
    );
    expect((await upload(old, fileOf(5))).status).toBe(201);
    await expectOtherWritesToBeStored(2);
    const flights = await storedFlights();
    expect(migration.child.exitCode).toBeNull();

    await reader.release();
    const { exitCode, stdout } = await migration.ended;
    expect(exitCode).toBe(0);
    expect(JSON.parse(stdout).applied).toContain('FlightNews1798100000500');
    expect(await storedFlights()).toEqual(flights);
  });

  it("refuses the release's writes of flights whole afterwards, and stores its other writes", async () => {
    const [flights, imports] = [await storedFlights(), await count('imports')];
    const change = flight('UAL', '1', { cancelled: true });
    expect((await feed(old, change)).status).toBe(503);
    expect(
      (await feed(old, change, flight('AA', '6', { scheduledDeparture: '2023-10-01T10:00' }))).status,
    ).toBe(503);
    // From 2,000 rows the release writes with COPY.
    const many = Array.from({ length: 2000 }, (_, at) => flight('DL', String(at + 1)));
    expect((await feed(old, ...many)).status).toBe(503);
    expect((await upload(old, fileOf(7))).status).toBe(503);
    expect(await storedFlights()).toEqual(flights);
    expect(await count('imports')).toBe(imports);

    await expectOtherWritesToBeStored(3);
    await expectPredictionsToGoOn();
  });

  it('lets the new version take what was refused, and the same feed as before', async () => {
    current = await startServer(env);
    expect((await upload(current, fileOf(7))).body.files).toMatchObject([{ stored: 1 }]);
    const total = await count('flights');
    const repeated = FED_BEFORE.filter(({ flightNumber }) => flightNumber !== '3');
    expect((await feed(current, ...repeated)).body).toEqual({
      read: 3,
      stored: 0,
      duplicates: 3,
      warnings: [],
    });

    const left = { departureDelayMinutes: 20, cancelled: false };
    expect((await feed(current, flight('UAL', '1', left), flight('UA', 'UA2', left))).body.stored).toBe(2);
    expect(await listed(current, `date=${DAY}&flightNumber=UA1`)).toMatchObject([
      { tailNumber: 'N1', ...left },
    ]);
    expect(await listed(current, `date=${DAY}&flightNumber=UA2`)).toMatchObject([
      { tailNumber: 'N2', ...left },
    ]);
    expect(await count('flights')).toBe(total);
  });

  it('keeps both of two flights that were stored as UA and UAL', async () => {
    expect((await feed(current, flight('UA', '3', { departureDelayMinutes: 5 }))).body.stored).toBe(1);
    expect(await listed(current, `date=${DAY}&flightNumber=UA3`)).toMatchObject([
      { tailNumber: 'N3', departureDelayMinutes: 5 },
      { tailNumber: 'N4', departureDelayMinutes: null },
    ]);
  });

  it('goes on predicting after the new version has retimed flights', async () => {
    const [{ id }] = await listed(current, 'flightNumber=UA77');
    const later = new Date(Date.parse(UPCOMING.scheduledDeparture) + 3_600_000).toISOString();
    const retime = {
      carrier: 'UA',
      flightNumber: '1',
      origin: 'EWR',
      date: DAY,
      scheduledDeparture: `${DAY}T12:00`,
    };
    expect((await feed(current, { id, scheduledDeparture: later }, retime)).body.stored).toBe(2);

    const seenByOld = await listed(old, 'carrier=UA&flightNumber=77');
    expect(seenByOld.map(({ scheduledDeparture }) => Date.parse(scheduledDeparture))).toEqual([
      Date.parse(later),
    ]);
    const past = { ...flight('UAL', '1'), asOf: `${DAY}T09:00`, model: 'trees' };
    expect((await old.post('/v1/predictions', past)).status).toBe(200);
    await expectPredictionsToGoOn();

    await load.stop();
    const ids = load.answers.map(({ body }) => `'${body.id}'`);
    await expect.poll(() => count(`predictions WHERE id IN (${ids.join()})`)).toBe(ids.length);
    expect(await flightcastJson(['migrate'], env)).toEqual({ applied: [] });
  });
});
