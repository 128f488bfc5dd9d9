import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { packagePath } from '#src/platform/package.js';
import { query } from '../support/database.ts';
import { scratchFolder } from '../support/files.ts';
import { grpcClient, status } from '../support/grpc.ts';
import { FLIGHT } from '../support/prediction.ts';
import { flightcast, startServer } from '../support/program.ts';
import { trainedDatabase } from '../support/synthetic.ts';

const flightNumbered = (flightNumber) => ({ ...FLIGHT, asOf: undefined, flightNumber: String(flightNumber) });
const full = (place) => ({
  status: 507,
  detail: expect.stringMatching(`^The disk that holds ${place}.* is full`),
});

/** A small disk of its own. Only root on Linux may mount one, so elsewhere the test is skipped. */
function smallDisk(size, skip) {
  const folder = scratchFolder();
  if (spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${size}`, 'tmpfs', folder]).status !== 0) skip();
  onTestFinished(() => void execFileSync('umount', ['--lazy', folder]));
  const filler = path.join(folder, 'filler');
  return {
    folder,
    fill() {
      const { bavail, bsize } = fs.statfsSync(folder);
      fs.appendFileSync(filler, Buffer.alloc(bavail * bsize));
    },
    free: () => fs.rmSync(filler),
  };
}

describe('with a database of its own', () => {
  let env;
  beforeAll(async () => {
    env = { DATABASE_URL: await trainedDatabase(), FLIGHTCAST_ROLE: 'api' };
  });

  test("Postgres's disk_full is named by REST, gRPC and commands, and predictions go on", async () => {
    const server = await startServer(env);
    const grpc = grpcClient(server.grpcAddress, 'flightcast.v1.OperationsService');
    onTestFinished(() => (grpc.close(), server.stop()));
    await query(
      env.DATABASE_URL,
      `CREATE FUNCTION no_space() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RAISE disk_full; END';
       CREATE TRIGGER no_space BEFORE INSERT ON runs EXECUTE FUNCTION no_space();
       CREATE TRIGGER no_space BEFORE INSERT ON api_keys EXECUTE FUNCTION no_space();`,
    );
    expect((await server.post('/v1/runs', {})).body).toMatchObject(full('the database'));
    await expect(grpc.call('StartRun')).rejects.toMatchObject({
      code: status.RESOURCE_EXHAUSTED,
      details: full('the database').detail,
    });
    const { exitCode, stderr } = await flightcast(['keys', 'create', 'app', '--scopes', 'read'], env);
    expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/the database .* is full/)]);
    expect((await server.post('/v1/predictions', FLIGHT)).status).toBe(200);
  });

  test('a full temporary folder is named, and nothing stays in it', async ({ skip }) => {
    const { folder } = smallDisk('16k', skip);
    const server = await startServer({ ...env, TMPDIR: folder });
    onTestFinished(() => server.stop());
    const { body } = await server.post('/v1/imports', Buffer.alloc(5_000_000, 'a,b\n'));
    expect(body).toMatchObject(full(`the temporary folder ${folder} .TMPDIR.`));
    const out = path.join(scratchFolder(), 'flights.parquet');
    const { exitCode, stderr } = await flightcast(['export', 'flights', '--out', out], {
      ...env,
      TMPDIR: folder,
    });
    expect([exitCode, stderr]).toEqual([1, expect.stringContaining(`${folder} (TMPDIR) is full`)]);
    expect(fs.readdirSync(folder)).toEqual([]);
  });

  test
    .skipIf(!fs.existsSync('/dev/full'))
    .each([[['export', 'flights', '--out', '/dev/full']], [['models', 'export', 'default', '/dev/full']]])(
    '%j names the file',
    async (parameters) => {
      const { exitCode, stderr } = await flightcast(parameters, env);
      expect([exitCode, stderr]).toEqual([1, expect.stringContaining('holds /dev/full is full')]);
    },
  );
});

test('a log on a full disk does not end the process, and goes on when there is room', ({ skip }) => {
  const { folder, fill } = smallDisk('4m', skip);
  const [log, filler] = [path.join(folder, 'log'), path.join(folder, 'filler')];
  fill();
  const script = `
    const log = (await import(${JSON.stringify(packagePath('dist/src/platform/logging/logger.js'))})).loggerFor('test');
    for (let line = 0; line < 2000; line++) log.error('x'.repeat(1000));
    (await import('node:fs')).rmSync(${JSON.stringify(filler)});
    log.error('x'.repeat(1000));
    log.error('Room again');`;
  const stderr = fs.openSync(log, 'w');
  const child = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    stdio: ['ignore', 'ignore', stderr],
  });
  fs.closeSync(stderr);
  expect(child.status).toBe(0);
  expect(fs.readFileSync(log, 'utf8').slice(-100)).toContain('Room again');
});

test('a first start names a data folder that is too small', async ({ skip }) => {
  const { folder } = smallDisk('8m', skip);
  const { exitCode, stderr } = await flightcast(['migrate'], { FLIGHTCAST_HOME: folder });
  expect([exitCode, stderr]).toEqual([1, expect.stringContaining(`${folder} (FLIGHTCAST_HOME) is full`)]);
});

test('the embedded Postgres names its full disk, running or stopped, and recovers with all it took', async ({
  skip,
}) => {
  const disk = smallDisk('128m', skip);
  const env = { FLIGHTCAST_HOME: path.join(disk.folder, 'home'), FLIGHTCAST_ROLE: 'api' };
  const server = await startServer(env);
  onTestFinished(() => server.stop());
  const feed = async (count) =>
    (
      await server.post('/v1/flights', {
        flights: Array.from({ length: count }, (_, at) => flightNumbered(at + 1)),
      })
    ).body;
  expect(await feed(1)).toMatchObject({ stored: 1 });

  disk.fill();
  expect(await feed(1000)).toMatchObject(full('.*FLIGHTCAST_HOME'));

  // Postgres stops when it cannot begin the next file of its write-ahead log.
  const read = (file) => fs.readFileSync(path.join(env.FLIGHTCAST_HOME, file), 'utf8');
  const url = `postgres://flightcast:${read('postgres-password')}@127.0.0.1:${read('postgres-port')}/postgres`;
  disk.fill();
  await expect(
    query(url, "SELECT pg_logical_emit_message(true, 'filler', repeat('x', 40000000))"),
  ).rejects.toThrow(/No space left|terminat|ECONNRESET/i);
  await expect.poll(() => feed(1000)).toMatchObject(full('.*FLIGHTCAST_HOME'));
  const { exitCode, stderr } = await flightcast(['keys', 'create', 'app', '--scopes', 'read'], env);
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/FLIGHTCAST_HOME.* is full/)]);

  disk.free();
  await expect.poll(() => feed(1000), { timeout: 60_000 }).toMatchObject({ stored: 999, duplicates: 1 });
});
