import fs from 'node:fs';
import path from 'node:path';
import { codeOf } from '../../errors.js';
import { unprivilegedUser } from './installation.js';

/** Postgres refuses a data folder that root owns or others can read, as a restored one may be. */
export function makePrivate(dataFolder: string): void {
  fs.chmodSync(dataFolder, 0o700);
  if (!unprivilegedUser || fs.statSync(dataFolder).uid !== 0) return;
  for (const entry of [...fs.readdirSync(dataFolder, { recursive: true, encoding: 'utf8' }), '.']) {
    fs.lchownSync(path.join(dataFolder, entry), unprivilegedUser.uid, unprivilegedUser.gid);
  }
}

/**
 * Whether `pid` is surely not the server of this folder: dead, another program, or the server of the folder
 * that this one was copied from. Only Linux tells cheaply. Elsewhere, Postgres's own check decides.
 */
export function isGone(pid: number, dataFolder: string): boolean {
  if (process.platform !== 'linux') return false;
  try {
    const [program = ''] = fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8').split('\0');
    if (!program.endsWith('postgres')) return true;
    const [its, ours] = [fs.statSync(`/proc/${pid}/cwd`), fs.statSync(dataFolder)];
    return its.dev !== ours.dev || its.ino !== ours.ino;
  } catch (error) {
    // In a container, even root may not look into another user's process.
    return codeOf(error) !== 'EACCES';
  }
}
