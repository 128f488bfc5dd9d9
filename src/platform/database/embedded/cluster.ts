import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { codeOf } from '../../errors.js';
import { isGone, makePrivate } from './ownership.js';
import { runProgram } from './run-program.js';

const IMPOSSIBLE_PID = 2 ** 22 + 1;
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
  private readonly portFile: string;
  private readonly pidFile: string;

  constructor(readonly home: string) {
    this.dataFolder = path.join(home, 'postgres');
    this.passwordFile = path.join(home, 'postgres-password');
    this.portFile = path.join(home, 'postgres-port');
    this.pidFile = path.join(this.dataFolder, 'postmaster.pid');
  }

  /** The address that the last started server gave itself. Undefined when that server is known to be gone. */
  get url(): string | undefined {
    const [pid, , , port] = this.pidFileLines();
    if (!port?.trim() || isGone(Number(pid), this.dataFolder)) return undefined;
    return `postgres://${USER}:${fs.readFileSync(this.passwordFile, 'utf8')}@127.0.0.1:${port.trim()}/postgres`;
  }

  /** On the port of the last start if that is free, so that the users of a server that died find it again. */
  async start(): Promise<void> {
    if (!fs.existsSync(this.dataFolder)) await this.create();
    this.disownStalePid();
    makePrivate(this.dataFolder);
    const lastPort = fs.existsSync(this.portFile) ? Number(fs.readFileSync(this.portFile, 'utf8')) : 0;
    const port = await freePort(lastPort).catch(() => freePort(0));
    fs.writeFileSync(this.portFile, String(port));
    const options = ['--wait', '--timeout=600', '--log=server.log', `--options=-p ${port}`];
    await runProgram('pg_ctl', ['start', ...options], this.dataFolder);
  }

  async stop(): Promise<void> {
    await runProgram('pg_ctl', ['stop', '--wait', '--mode=fast'], this.dataFolder);
  }

  private pidFileLines(): string[] {
    try {
      return fs.readFileSync(this.pidFile, 'utf8').split('\n');
    } catch (error) {
      if (codeOf(error) === 'ENOENT') return [];
      throw error;
    }
  }

  /**
   * After a reboot or in a new container, the old process id may be another program's, and Postgres would
   * refuse to start. The other lines stay: with them it still notices survivors of the old server.
   */
  private disownStalePid(): void {
    const [pid, ...others] = this.pidFileLines();
    if (pid === undefined || !isGone(Number(pid), this.dataFolder)) return;
    fs.writeFileSync(this.pidFile, [IMPOSSIBLE_PID, ...others].join('\n'));
  }

  /** Built beside its final place, so that an interrupted first start leaves nothing half made. */
  private async create(): Promise<void> {
    const draft = `${this.dataFolder}-draft`;
    const password = randomBytes(24).toString('hex');
    fs.rmSync(draft, { recursive: true, force: true });
    fs.mkdirSync(draft);
    makePrivate(draft);
    fs.writeFileSync(this.passwordFile, password, { mode: 0o600 });
    await runProgram(
      'initdb',
      [`--username=${USER}`, '--encoding=UTF8', '--locale=C', '--auth=trust'],
      draft,
    );
    await runProgram(
      'postgres',
      ['--single', 'postgres'],
      draft,
      `ALTER ROLE ${USER} PASSWORD '${password}'\n`,
    );
    fs.writeFileSync(path.join(draft, 'pg_hba.conf'), 'host all all 127.0.0.1/32 scram-sha-256\n');
    const lines = Object.entries(SERVER_SETTINGS).map(([name, value]) => `${name} = '${value}'\n`);
    fs.appendFileSync(path.join(draft, 'postgresql.conf'), lines.join(''));
    fs.renameSync(draft, this.dataFolder);
  }
}

async function freePort(wanted: number): Promise<number> {
  const server = net.createServer().listen(wanted, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as net.AddressInfo;
  await once(server.close(), 'close');
  return port;
}
