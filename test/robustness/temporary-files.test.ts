import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeAbandonedFolders, TemporaryFolder } from '#src/platform/temporary-folder.js';
import { createDatabase } from '../support/database.ts';
import { scratchFolder } from '../support/files.ts';
import { flightcastJson, startServer } from '../support/program.ts';

const NO_SUCH_PID = 2 ** 22 + 1;
const withPid = (folder, pid) => folder.replace(/-\d+(-\w{6})$/, `-${pid}$1`);

test('an upload cut off by kill -9 is removed at the next start, and not before its process is gone', async () => {
  const TMPDIR = scratchFolder();
  const env = { DATABASE_URL: await createDatabase(), FLIGHTCAST_ROLE: 'api', TMPDIR };
  const server = await startServer(env);
  onTestFinished(() => server.stop('SIGKILL'));
  const uploads = () => fs.readdirSync(TMPDIR, { recursive: true }).filter((file) => file.endsWith('file1'));
  http
    .request(`${server.url}/v1/imports`, { method: 'POST' })
    .on('error', () => undefined)
    .write('origin,dest\n');
  await expect.poll(uploads).toHaveLength(1);

  server.child.kill('SIGSTOP');
  await removeAbandonedFolders(TMPDIR);
  expect(uploads()).toHaveLength(1);

  await server.stop('SIGKILL');
  // As in a restarted container, its process id is in use again.
  const folder = path.join(TMPDIR, path.dirname(uploads()[0]));
  fs.renameSync(folder, withPid(folder, process.pid));
  await flightcastJson(['migrate'], env);
  expect(fs.readdirSync(TMPDIR)).toEqual([]);
});

test('a living process keeps its folder even where its id cannot be seen, as in another container', async () => {
  const parent = scratchFolder();
  const folder = await TemporaryFolder.create(parent);
  fs.renameSync(folder.path, withPid(folder.path, NO_SUCH_PID));
  await removeAbandonedFolders(parent);
  expect(fs.readdirSync(parent)).toHaveLength(1);
  await folder.remove();
});

test('where the path is too long for a socket, the process id decides', async () => {
  const parent = path.join(scratchFolder(), 'x'.repeat(100));
  fs.mkdirSync(parent);
  const [living, dead] = [await TemporaryFolder.create(parent), await TemporaryFolder.create(parent)];
  fs.renameSync(dead.path, withPid(dead.path, NO_SUCH_PID));
  await removeAbandonedFolders(parent);
  expect(fs.readdirSync(parent)).toEqual([path.basename(living.path)]);
});

test("folders of another host or an earlier release go after an idle day, and a user's never", async () => {
  const parent = scratchFolder();
  const make = (name, file, idleHours) => {
    const [folder, time] = [path.join(parent, name), new Date(Date.now() - idleHours * 3_600_000)];
    fs.mkdirSync(folder);
    fs.writeFileSync(path.join(folder, file), '');
    for (const entry of [path.join(folder, file), folder]) fs.utimesSync(entry, time, time);
    return name;
  };
  make('flightcast-oldOne', 'file1', 25);
  make(`flightcast-00000000-${NO_SUCH_PID}-oldOne`, 'file1', 25);
  const kept = [
    make(`flightcast-00000000-${NO_SUCH_PID}-recent`, 'file1', 23),
    make('flightcast-backup', 'flights.csv', 1000),
    make('flightcast-recent', 'file1', 23),
  ];
  await removeAbandonedFolders(parent);
  expect(fs.readdirSync(parent).sort()).toEqual(kept);
});
