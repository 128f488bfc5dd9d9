import { availableParallelism } from 'node:os';
import path from 'node:path';
import envPaths from 'env-paths';
import { flagSetting, numberSetting, portSetting, textSetting, urlSetting } from './environment.js';

/** Settings that several modules share. Each module reads its own in a `*.settings.ts` file. */
export class Settings {
  readonly home = path.resolve(textSetting('FLIGHTCAST_HOME') ?? envPaths('flightcast', { suffix: '' }).data);
  readonly databaseUrl = urlSetting('DATABASE_URL', ['postgres', 'postgresql']);
  readonly host = textSetting('HOST') ?? '127.0.0.1';
  readonly port = portSetting('PORT', 3000);
  readonly grpcPort = portSetting('GRPC_PORT', 50_051);
  readonly offline = flagSetting('FLIGHTCAST_OFFLINE');
  readonly threads = Math.floor(
    numberSetting('FLIGHTCAST_THREADS', availableParallelism(), { min: 1, max: 256 }),
  );
}
