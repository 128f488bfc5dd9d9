import { type ChildProcess, spawn } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';
import { fileURLToPath } from 'node:url';
import { asDiskFull, dataFolderDisk } from '../../disk.js';
import { InputError, messageOf } from '../../errors.js';
import { type Heartbeat, startHeartbeat } from '../../heartbeat.js';
import { loggerFor } from '../../logging/logger.js';
import { join, leave, type Member } from './membership.js';

const WATCH_MS = 1000;
const log = loggerFor('database');

export interface PostgresLease {
  url: string;
  /** The data folder, if the server is the embedded one. */
  home?: string;
  release(): Promise<void>;
}

/** Starts the Postgres in `home`, or joins it if it runs. With `restartsIt`, starts it again whenever it dies. */
export async function leaseEmbeddedPostgres(
  home: string,
  { restartsIt = false } = {},
): Promise<PostgresLease> {
  try {
    fs.mkdirSync(home, { recursive: true, mode: 0o700 });
    fs.accessSync(home, fs.constants.W_OK | fs.constants.X_OK);
  } catch (error) {
    throw (
      asDiskFull(error, dataFolderDisk(home)) ??
      new InputError(`FLIGHTCAST_HOME cannot be used: ${messageOf(error)}`)
    );
  }
  const guardian = startGuardian(home);
  let member: Member | undefined;
  const enter = async () => {
    member = await join(home);
    member.client.once('end', () => (member = undefined));
    return member.url;
  };
  const url = await enter();
  let watch: Heartbeat | undefined;
  if (restartsIt) {
    watch = startHeartbeat(WATCH_MS, log, async () => {
      if (member) return;
      log.warn('The embedded Postgres has stopped. Starting it again.');
      if ((await enter()) !== url) log.error('Its port was taken in the meantime. Restart Flightcast.');
    });
  }
  const release = async () => {
    await watch?.stop();
    await leave(home, member);
    guardian.kill();
  };
  return { url, home, release };
}

function startGuardian(home: string): ChildProcess {
  const guardian = spawn(process.execPath, [fileURLToPath(new URL('guardian.js', import.meta.url)), home], {
    stdio: ['pipe', 'ignore', 'ignore'],
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot },
    detached: true,
    windowsHide: true,
  });
  guardian.on('error', (error) => log.warn({ reason: error.message }, 'Postgres may outlive this process'));
  guardian.unref();
  (guardian.stdin as Socket).unref();
  return guardian;
}
