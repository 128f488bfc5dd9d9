import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { postgresPrograms, unprivilegedUser } from './installation.js';

const USER = 'flightcast';
const SERVER_SETTINGS = {
  listen_addresses: '127.0.0.1',
  unix_socket_directories: '',
  timezone: 'UTC',
  max_connections: 200,
  shared_buffers: '128MB',
  work_mem: '16MB',
  max_wal_size: '2GB',
  wal_level: 'minimal',
  max_wal_senders: 0,
  jit: 'off',
};

/** The files and the server process of one Postgres cluster. The caller keeps other processes out. */
export class Cluster {
  private readonly dataFolder: string;
  private readonly passwordFile: string;

  constructor(home: string) {
    this.dataFolder = path.join(home, 'postgres');
    this.passwordFile = path.join(home, 'postgres-password');
  }

  /** The address that the last started server gave itself; it may have died since. */
  get url(): string | undefined {
    const pidFile = path.join(this.dataFolder, 'postmaster.pid');
    const port = fs.existsSync(pidFile) && fs.readFileSync(pidFile, 'utf8').split('\n')[3]?.trim();
    if (!port) return undefined;
    return `postgres://${USER}:${fs.readFileSync(this.passwordFile, 'utf8')}@127.0.0.1:${port}/postgres`;
  }

  async start(): Promise<void> {
    if (!fs.existsSync(this.dataFolder)) await this.create();
    const options = ['--wait', '--timeout=600', '--log=server.log', `--options=-p ${await freePort()}`];
    await run('pg_ctl', ['start', ...options], this.dataFolder);
  }

  async stop(): Promise<void> {
    await run('pg_ctl', ['stop', '--wait', '--mode=fast'], this.dataFolder);
  }

  /** Built beside its final place, so that an interrupted first start leaves nothing half made. */
  private async create(): Promise<void> {
    const draft = `${this.dataFolder}-draft`;
    const password = randomBytes(24).toString('hex');
    fs.rmSync(draft, { recursive: true, force: true });
    fs.mkdirSync(draft, { mode: 0o700 });
    if (unprivilegedUser) fs.chownSync(draft, unprivilegedUser.uid, unprivilegedUser.gid);
    fs.writeFileSync(this.passwordFile, password, { mode: 0o600 });
    await run('initdb', [`--username=${USER}`, '--encoding=UTF8', '--locale=C', '--auth=trust'], draft);
    await run('postgres', ['--single', 'postgres'], draft, `ALTER ROLE ${USER} PASSWORD '${password}'\n`);
    fs.writeFileSync(path.join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n');
    const lines = Object.entries(SERVER_SETTINGS).map(([name, value]) => `${name} = '${value}'\n`);
    fs.appendFileSync(path.join(draft, 'postgresql.conf'), lines.join(''));
    fs.renameSync(draft, this.dataFolder);
  }
}

async function run(program: string, parameters: string[], dataFolder: string, input = ''): Promise<void> {
  // The child enters the folder while it is still root, and can then name it whatever its parents' modes are.
  const PGDATA = unprivilegedUser && process.platform === 'linux' ? '/proc/self/cwd' : dataFolder;
  const child = spawn(path.join(postgresPrograms(), program), parameters, {
    cwd: dataFolder,
    env: { PATH: process.env.PATH, SystemRoot: process.env.SystemRoot, LC_ALL: 'C', PGDATA },
    stdio: ['pipe', 'ignore', 'pipe'],
    detached: true,
    ...unprivilegedUser,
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

async function freePort(): Promise<number> {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}
