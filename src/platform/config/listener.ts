import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import net from 'node:net';
import { createSecureContext } from 'node:tls';
import { codeOf, InputError, messageOf } from '../errors.js';
import { textSetting } from './environment.js';
import type { ProcessRole } from './process-role.js';
import type { Settings } from './settings.js';

export interface Tls {
  cert: Buffer;
  key: Buffer;
}

/** Where and how the service listens. */
export interface Listener {
  address: string;
  /** The address as a URL writes it. */
  host: string;
  port: number;
  grpcPort: number;
  tls: Tls | undefined;
}

/** Tries the ports and the certificate, so that a wrong setting shows before any long work. */
export async function checkedListener(
  { host, port, grpcPort }: Settings,
  duties: ProcessRole,
): Promise<Listener> {
  const address = await addressOf(host);
  await assertPortFree('PORT', address, port);
  if (duties.api) {
    if (port !== 0 && port === grpcPort) throw new InputError('PORT and GRPC_PORT must differ');
    await assertPortFree('GRPC_PORT', address, grpcPort);
  }
  return { address, host: net.isIPv6(address) ? `[${address}]` : address, port, grpcPort, tls: tlsSetting() };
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

function tlsSetting(): Tls | undefined {
  const certFile = textSetting('FLIGHTCAST_TLS_CERT');
  const keyFile = textSetting('FLIGHTCAST_TLS_KEY');
  if (!certFile && !keyFile) return undefined;
  const rule =
    'FLIGHTCAST_TLS_CERT and FLIGHTCAST_TLS_KEY must name the PEM files of a certificate and its key';
  if (!certFile || !keyFile) throw new InputError(rule);
  try {
    const tls = { cert: readFileSync(certFile), key: readFileSync(keyFile) };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    // Only the code: the setting may hold the key itself in place of a path.
    throw new InputError(`${rule} (${codeOf(error)})`);
  }
}
