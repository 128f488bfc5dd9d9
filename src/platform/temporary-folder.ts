import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { lstat, mkdtemp, readdir, rename, rm } from 'node:fs/promises';
import net from 'node:net';
import { hostname, tmpdir } from 'node:os';
import path from 'node:path';
import { nameFullDisk, temporaryFolderDisk } from './disk.js';
import { codeOf } from './errors.js';

const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
/** The host and the process id of the owner, and a random part. */
const OWNED_NAME = /^flightcast-([0-9a-f]{8})-(\d+)-\w{6}$/;
/** A folder that was never claimed, or one of release 0.1.0. Its files tell it from a user's of a like name. */
const UNOWNED_NAME = /^flightcast-\w{6}$/;
const UNOWNED_FILE = /^(owner|file\d+(\.wal|\.tmp)?)$/;
const SOCKET = 'owner';
/** macOS allows no more, and Node would cut a longer path short without a word. */
const LONGEST_SOCKET_PATH = 103;
const DAY_MS = 86_400_000;

/**
 * A private folder that `removeAbandonedFolders` clears away if its process is killed. The process listens on a
 * socket in it, which the system closes however the process ends. A process id would not do: a restarted
 * container gets the same one again, and containers that share a folder cannot see each other's.
 */
export class TemporaryFolder {
  private constructor(
    readonly path: string,
    /** For messages about a full disk. */
    readonly place: string,
    private readonly socket: net.Server | undefined,
  ) {}

  static async create(parent = tmpdir()): Promise<TemporaryFolder> {
    const place = parent === tmpdir() ? temporaryFolderDisk() : `the folder ${parent}`;
    const draft = await mkdtemp(path.join(parent, 'flightcast-')).catch(nameFullDisk(place));
    const owned = path.join(parent, `flightcast-${HOST}-${process.pid}-${draft.slice(-6)}`);
    const isReachable = Buffer.byteLength(path.join(owned, SOCKET)) <= LONGEST_SOCKET_PATH;
    const socket = isReachable ? await listenAt(path.join(draft, SOCKET)) : undefined;
    // It gets its name only now, so that no other process finds it before the socket answers.
    try {
      await rename(draft, owned);
    } catch (error) {
      await new TemporaryFolder(draft, place, socket).remove();
      nameFullDisk(place)(error);
    }
    return new TemporaryFolder(owned, place, socket);
  }

  async remove(): Promise<void> {
    await rm(this.path, { recursive: true, force: true }).finally(() => this.socket?.close());
  }
}

/** Undefined where a folder cannot hold a socket, as on Windows. */
function listenAt(file: string): Promise<net.Server | undefined> {
  const server = net.createServer((caller) => caller.destroy()).unref();
  server.on('error', () => undefined);
  return once(server.listen(file), 'listening').then(
    () => server,
    () => undefined,
  );
}

/** Removes this user's temporary folders whose process is gone. It never fails: what stays is tried next time. */
export async function removeAbandonedFolders(parent = tmpdir()): Promise<void> {
  for (const name of await readdir(parent).catch(() => [])) {
    if (!OWNED_NAME.test(name) && !UNOWNED_NAME.test(name)) continue;
    const folder = path.join(parent, name);
    if (await isAbandoned(folder).catch(() => false))
      await rm(folder, { recursive: true, force: true }).catch(() => undefined);
  }
}

async function isAbandoned(folder: string): Promise<boolean> {
  const stats = await lstat(folder);
  if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return false;
  const [, host, pid] = OWNED_NAME.exec(path.basename(folder)) ?? [];
  const answer = await probeSocket(path.join(folder, SOCKET));
  if (answer === 'alive') return false;
  if (host === HOST) return answer === 'dead' || !isRunning(Number(pid));
  // On a network disk, the socket of another host refuses even while its process lives. Only age tells then.
  const files = await readdir(folder);
  if (!host && !files.every((file) => UNOWNED_FILE.test(file))) return false;
  const changes = await Promise.all(files.map((file) => lstat(path.join(folder, file))));
  // eslint-disable-next-line no-restricted-syntax -- The file system's times are real ones.
  return [stats, ...changes].every(({ mtimeMs }) => mtimeMs < Date.now() - DAY_MS);
}

/** The kernel accepts the connection even for a busy or stopped process, so those count as alive. */
async function probeSocket(file: string): Promise<'alive' | 'dead' | 'unknown'> {
  if (!(await lstat(file).catch(() => undefined))?.isSocket()) return 'unknown';
  const socket = net.connect(file);
  try {
    await once(socket, 'connect');
    return 'alive';
  } catch (error) {
    return codeOf(error) === 'ECONNREFUSED' ? 'dead' : 'alive';
  } finally {
    socket.destroy();
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== 'ESRCH';
  }
}
