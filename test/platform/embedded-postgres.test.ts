import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { leaseEmbeddedPostgres } from '#src/platform/database/embedded/embedded-postgres.js';
import { packagePath } from '#src/platform/package.js';
import { query } from '../support/database.ts';
import { scratchFolder } from '../support/files.ts';

const onLinux = test.runIf(process.platform === 'linux');
let home;

beforeAll(() => {
  home = path.join(scratchFolder(), 'a private folder');
  fs.mkdirSync(home, { mode: 0o700 });
});

const pidFile = () => path.join(home, 'postgres/postmaster.pid');
const notesAt = (url) => query(url, 'SELECT note FROM notes').catch((error) => error.code);

test('users of one home share a server, the last one stops it, and the data stays', async () => {
  const [first, second] = await Promise.all([leaseEmbeddedPostgres(home), leaseEmbeddedPostgres(home)]);
  expect(second.url).toBe(first.url);
  await query(first.url, "CREATE TABLE notes AS SELECT 'Zürich' AS note");

  await first.release();
  expect(await query(second.url, 'SELECT length(note) FROM notes')).toEqual([{ length: 6 }]);
  await expect(query(second.url.replace(/:\w+@/, ':wrong@'), 'SELECT 1')).rejects.toThrow(/password/);
  await second.release();
  await expect(query(second.url, 'SELECT 1')).rejects.toThrow(/ECONNREFUSED/);

  const later = await leaseEmbeddedPostgres(home);
  expect(await query(later.url, 'SELECT note FROM notes')).toEqual([{ note: 'Zürich' }]);
  await later.release();
});

test.each(['SIGINT', 'SIGKILL'])('a user ended by %s leaves no server behind', async (signal) => {
  const module = pathToFileURL(packagePath('dist/src/platform/database/embedded/embedded-postgres.js'));
  const script = `import('${module}').then((m) => m.leaseEmbeddedPostgres(process.argv[1])).then(() => console.log())`;
  const user = spawn(process.execPath, ['-e', script, home]);
  await once(user.stdout, 'data');
  expect(fs.existsSync(pidFile())).toBe(true);
  user.kill(signal);
  await expect.poll(() => fs.existsSync(pidFile())).toBe(false);
});

onLinux('a server that is killed comes back at the same address', async () => {
  const lease = await leaseEmbeddedPostgres(home, { restartsIt: true });
  const serverPid = () => parseInt(fs.readFileSync(pidFile(), 'utf8'));
  const killed = serverPid();
  process.kill(killed, 'SIGKILL');
  await expect.poll(() => notesAt(lease.url)).toEqual([{ note: 'Zürich' }]);
  expect(serverPid()).not.toBe(killed);
  await lease.release();
  expect(await notesAt(lease.url)).toBe('ECONNREFUSED');
});

onLinux("a pid file that names another program's process does not stop the start", async () => {
  const { uid, gid } = fs.statSync(path.dirname(pidFile()));
  const bystander = spawn('sleep', ['600'], { uid, gid });
  fs.writeFileSync(pidFile(), `${bystander.pid}\n${path.dirname(pidFile())}\n1700000000\n1\n`);
  fs.chownSync(pidFile(), uid, gid);
  const lease = await leaseEmbeddedPostgres(home);
  expect(await notesAt(lease.url)).toEqual([{ note: 'Zürich' }]);
  await lease.release();
  expect(bystander.kill()).toBe(true);
});

onLinux(
  'a copy of the home is a database of its own, even with the pid file of the running original',
  async () => {
    const copy = path.join(scratchFolder(), 'restored');
    fs.cpSync(home, copy, { recursive: true });
    const original = await leaseEmbeddedPostgres(home);
    fs.copyFileSync(pidFile(), path.join(copy, 'postgres/postmaster.pid'));
    const restored = await leaseEmbeddedPostgres(copy);
    await query(restored.url, "UPDATE notes SET note = 'Bern'");
    const notes = [await notesAt(original.url), await notesAt(restored.url)];
    await Promise.all([original.release(), restored.release()]);
    expect(notes).toEqual([[{ note: 'Zürich' }], [{ note: 'Bern' }]]);
  },
);
