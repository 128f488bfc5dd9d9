import { readFileSync } from 'node:fs';
import { createSecureContext } from 'node:tls';
import { codeOf, SettingsError } from '../errors.js';

const RULE =
  'FLIGHTCAST_TLS_CERT and FLIGHTCAST_TLS_KEY must name the PEM files of a certificate and its key';

export interface Tls {
  cert: Buffer;
  key: Buffer;
}

export function readTls({ certFile, keyFile }: { certFile?: string; keyFile?: string }): Tls | undefined {
  if (!certFile && !keyFile) return undefined;
  if (!certFile || !keyFile) throw new SettingsError(RULE);
  try {
    const tls = { cert: readFileSync(certFile), key: readFileSync(keyFile) };
    createSecureContext(tls);
    return tls;
  } catch (error) {
    // Only the code: the setting may hold the key itself in place of a path.
    throw new SettingsError(`${RULE} (${codeOf(error)})`);
  }
}
