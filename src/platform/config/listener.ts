import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import net from 'node:net';
import { codeOf, InputError, messageOf } from '../errors.js';
import type { ServerSettings } from '../platform.settings.js';
import { readTls, type Tls } from './tls.js';

/** Where and how the service listens. */
export interface Listener {
  address: string;
  /** The address as a URL writes it. */
  host: string;
  port: number;
  grpcPort: number;
  tls: Tls | undefined;
}

/** Tries the address and the ports, so that a wrong setting shows before any long work. */
export async function checkedListener(settings: ServerSettings): Promise<Listener> {
  const { host, port, grpcPort } = settings;
  const address = await addressOf(host);
  await assertPortFree('PORT', address, port);
  if (settings.role !== 'worker') await assertPortFree('GRPC_PORT', address, grpcPort);
  return {
    address,
    host: net.isIPv6(address) ? `[${address}]` : address,
    port,
    grpcPort,
    tls: readTls(settings),
  };
}

async function addressOf(host: string): Promise<string> {
  const found = await lookup(host, { all: true }).catch(() => []);
  const first = found.find(({ family }) => family === 4) ?? found[0];
  if (!first) throw new InputError(`HOST must be an address or name of this machine, not "${host}"`);
  return first.address;
}

async function assertPortFree(setting: string, address: string, port: number): Promise<void> {
  const server = net.createServer((socket) => socket.destroy()).listen(port, address);
  try {
    await once(server, 'listening');
  } catch (error) {
    if (codeOf(error) === 'EADDRINUSE') {
      throw new Error(`Port ${port} is in use. Stop what holds it, or set ${setting} to another.`, {
        cause: error,
      });
    }
    throw new InputError(`Cannot listen as HOST and ${setting} say: ${messageOf(error)}`);
  }
  await once(server.close(), 'close');
}
