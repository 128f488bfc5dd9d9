import fs from 'node:fs';
import { parse } from 'csv-parse/sync';
import { unzipSync, zipSync } from 'fflate';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exportedColumns } from '../../scripts/release/interfaces.js';
import { BUNDLE_TYPE } from '../models/variants.ts';
import { query } from '../support/database.ts';
import { startServer } from '../support/program.ts';
import { currentProgram, RELEASES } from '../support/releases.ts';
import { breaksBetween } from './breaks.ts';

/** Released tables that a migration may drop, and why nothing is lost with them. */
const DROPPED_TABLES = {
  searches: 'Work in progress. The run that led the search starts again, which a test below checks.',
  search_fits: 'The fits of such a search.',
};

/** Sentences for people, which may be reworded. */
const WORDING = ['text', 'message'];

/** Our tables, and pg-boss's jobs, with their columns. A partition's rows count for its table. */
const TABLES = `
  SELECT attrelid::regclass::text AS name, string_agg(quote_ident(attname), ', ') AS columns
  FROM pg_attribute JOIN pg_class ON attrelid = pg_class.oid
  WHERE (relnamespace = 'public'::regnamespace OR attrelid = 'pgboss.job'::regclass)
    AND relkind IN ('r', 'p') AND NOT relispartition AND attnum > 0 AND NOT attisdropped
  GROUP BY attrelid`;

async function rowsOf(databaseUrl, { name, columns }) {
  const rows = await query(
    databaseUrl,
    `SELECT to_jsonb(t)::text AS row FROM (SELECT ${columns} FROM ${name}) t`,
  );
  return rows.map(({ row }) => row);
}

/** A pattern for `toMatchObject`. Float32 arithmetic may differ in its last digits from one processor to another. */
function approximately(value, ignoredKeys = []) {
  if (typeof value === 'number') return expect.closeTo(value, 5);
  if (Array.isArray(value)) return value.map((item) => approximately(item, ignoredKeys));
  if (value === null || typeof value !== 'object') return value;
  const entries = Object.entries(value).filter(([key]) => !ignoredKeys.includes(key));
  return Object.fromEntries(entries.map(([key, item]) => [key, approximately(item, ignoredKeys)]));
}

const csvRows = (text) =>
  parse(text, {
    columns: true,
    cast: (cell, { column }) => (column === 'probability' ? Number(cell) : cell),
  });

describe.each(RELEASES)('what $version stored', (release) => {
  const answers = JSON.parse(release.unzipped('answers.json.gz'));
  const withKey = { authorization: `Bearer ${answers.key}` };
  const bundleOf = (file) => fs.readFileSync(release.pathOf(file));
  let DATABASE_URL, program, server;

  const upload = (name, bundle) =>
    server.post(`/v1/models/${name}/versions`, bundle, { ...withKey, ...BUNDLE_TYPE });

  async function expectSameAnswers(predictions, model = undefined) {
    expect(predictions).not.toHaveLength(0);
    for (const { request, answer } of predictions) {
      const { body } = await server.post('/v1/predictions', { ...request, ...(model && { model }) }, withKey);
      const ignored = ['id', ...WORDING, ...(model ? ['model'] : [])];
      expect(body, JSON.stringify(request)).toMatchObject(approximately(answer, ignored));
    }
  }

  // Starting migrates the database. With no worker yet, nothing is pruned or scheduled, however old the record is.
  beforeAll(async () => {
    DATABASE_URL = await release.restore();
    program = currentProgram({ DATABASE_URL });
    server = await startServer({ DATABASE_URL, FLIGHTCAST_ROLE: 'api' });
  });
  afterAll(() => server?.stop());

  test('keeps every row', async () => {
    const untouched = await release.restore();
    const tables = await query(untouched, TABLES);
    expect(tables.map(({ name }) => name)).toEqual(expect.arrayContaining(['flights', 'pgboss.job']));
    for (const table of tables.filter(({ name }) => !(name in DROPPED_TABLES))) {
      const released = await rowsOf(untouched, table);
      const current = new Set(await rowsOf(DATABASE_URL, table));
      const lost = released.filter((row) => !current.has(row)).map((row) => row.slice(0, 500));
      expect(released, table.name).not.toHaveLength(0);
      expect(lost, table.name).toEqual([]);
    }
  });

  test.each(Object.entries(answers.reads))('answers GET %s as before, to its key', async (route, answer) => {
    expect((await server.get(route)).status).toBe(401);
    expect((await server.get(route, withKey)).body).toMatchObject(approximately(answer));
  });

  test.each(Object.entries(answers.exports))('gives the same %s', async (file, command) => {
    for (const [name, content] of Object.entries(answers.inputs)) program.writeFile(name, content);
    const released = csvRows(release.unzipped(file));
    expect(released).not.toHaveLength(0);
    expect(csvRows(await program.run(...command))).toMatchObject(approximately(released));
  });

  test('gives the same predictions', () => expectSameAnswers(answers.predictions));

  test.each(Object.entries(answers.bundles))('exports %s unchanged, and imports %s', async (model, file) => {
    const [name, version] = model.split('@');
    const exported = await fetch(`${server.url}/v1/models/${name}/versions/${version}/bundle`, {
      headers: withKey,
    });
    expect(Buffer.from(await exported.arrayBuffer()).equals(bundleOf(file))).toBe(true);

    expect(await upload(`${name}-copy`, bundleOf(file))).toMatchObject({ status: 201 });
    const ofModel = answers.predictions.filter(
      ({ answer }) => `${answer.model.name}@${answer.model.version}` === model,
    );
    await expectSameAnswers(ofModel, `${name}-copy@1`);
  });

  test.each([
    [999, /format version 999, and this release reads up to version \d+\. Upgrade Flightcast/],
    [0, /no valid formatVersion/],
    ['1', /no valid formatVersion/],
  ])('is refused as a bundle of format version %j', async (formatVersion, message) => {
    const entries = unzipSync(bundleOf('tree-model.zip'));
    const manifest = { ...JSON.parse(Buffer.from(entries['manifest.json']).toString()), formatVersion };
    const bundle = zipSync({ ...entries, 'manifest.json': Buffer.from(JSON.stringify(manifest)) });
    expect(await upload('other-format', bundle)).toMatchObject({
      status: 400,
      body: { detail: expect.stringMatching(message) },
    });
  });

  describe('with a worker', () => {
    let worker, jobId;

    async function endOfRun(id) {
      const read = async () => (await server.get(`/v1/runs/${id}`, withKey)).body;
      await expect
        .poll(async () => (await read()).finishedAt, { timeout: 170_000, interval: 300 })
        .toBeTypeOf('string');
      return read();
    }

    beforeAll(async () => {
      [{ job_id: jobId }] = await query(DATABASE_URL, 'SELECT job_id FROM runs WHERE id = $1', [
        answers.queuedRun,
      ]);
      // As if the upgrade came at once. After two weeks pg-boss drops a waiting job, and the run gets a new one.
      await query(DATABASE_URL, "UPDATE pgboss.job SET keep_until = now() + '1 day'");
      worker = await startServer({ DATABASE_URL, FLIGHTCAST_ROLE: 'worker', FLIGHTCAST_THREADS: '1' });
    });
    afterAll(() => worker?.stop());

    test('runs the queued job', async () => {
      expect(await endOfRun(answers.queuedRun)).toMatchObject({ status: 'succeeded', attempts: 1 });
      const job = () => query(DATABASE_URL, 'SELECT state FROM pgboss.job WHERE id = $1', [jobId]);
      await expect.poll(job).toEqual([{ state: 'completed' }]);
    });

    test('finishes the run that was killed during its search', async () => {
      expect(await endOfRun(answers.interruptedRun)).toMatchObject({ status: 'succeeded', attempts: 2 });
    });

    test('exports every released column, also of a new run', async () => {
      await endOfRun(answers.queuedRun);
      const released = release.json('interfaces.json').exportedColumns;
      expect(Object.keys(released)).toContain('export flights: carrier');
      expect(breaksBetween(released, await exportedColumns(program, answers.queuedRun))).toEqual([]);
    });
  });
});
