import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { postgresPrograms, unprivilegedUser } from './installation.js';

/** Runs one of Postgres's programs on a cluster. The child is detached, so that a Ctrl-C does not reach it. */
export async function runProgram(
  program: string,
  parameters: string[],
  dataFolder: string,
  input = '',
): Promise<void> {
  // The child enters the folder while it is still root, and can then name it whatever its parents' modes are.
  const PGDATA = unprivilegedUser && process.platform === 'linux' ? '/proc/self/cwd' : dataFolder;
  const { uid, gid } = fs.statSync(dataFolder);
  const child = spawn(path.join(await postgresPrograms(), program), parameters, {
    cwd: dataFolder,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C', PGDATA },
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: true,
    windowsHide: true,
    // Root acts as whoever owns the cluster.
    ...(unprivilegedUser && { uid, gid }),
  });
  let errors = '';
  child.stderr.on('data', (chunk: Buffer) => (errors += chunk.toString()));
  // A program that reads no input may close its end first.
  child.stdin.on('error', () => undefined).end(input);
  const [exitCode] = (await once(child, 'exit')) as [number | null];
  child.stderr.destroy();
  if (exitCode !== 0) {
    throw new Error(
      `Embedded Postgres: ${program} failed (see ${path.join(dataFolder, 'server.log')}). ${errors}`,
    );
  }
}
