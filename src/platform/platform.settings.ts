import { availableParallelism } from 'node:os';
import path from 'node:path';
import envPaths from 'env-paths';
import { address, converted, flag, number, oneOf, port, seconds, text } from './config/setting-types.js';
import { optional, setting, type SettingType } from './config/setting.js';
import { settingsClass } from './config/settings-class.js';
import { readTls } from './config/tls.js';
import { SettingsError } from './errors.js';

const headerValue: SettingType<string> = {
  expected: 'printable ASCII, since it travels in a header',
  parse: (key) => (/^[ -~]+$/.test(key) ? key : undefined),
  isSecret: true,
};

/** Receivers tell `/hook/` from `/hook`, so the address is taken as written. */
const exactAddress: SettingType<URL> = {
  ...address(),
  parse: (written) => (address().parse(written) ? new URL(written) : undefined),
};

/** Read by every command that opens the database. */
export class Settings extends settingsClass({
  home: setting(
    'FLIGHTCAST_HOME',
    converted(text, (folder) => path.resolve(folder)),
    { value: envPaths('flightcast', { suffix: '' }).data, shownAs: "the user's data folder" },
    'Where the embedded Postgres and unfinished downloads live.',
  ),
  databaseUrl: optional(
    'DATABASE_URL',
    address(['postgres', 'postgresql']),
    'Use this Postgres instead of the embedded one.',
  ),
  offline: setting('FLIGHTCAST_OFFLINE', flag, 0, 'With `1`, no polling and no downloads.'),
  threads: setting(
    'FLIGHTCAST_THREADS',
    converted(number(1, 256), Math.floor),
    { value: Math.min(availableParallelism(), 256), shownAs: 'all cores' },
    'Threads for imports and training.',
  ),
}) {}

export class LogSettings extends settingsClass({
  level: setting(
    'FLIGHTCAST_LOG_LEVEL',
    oneOf('debug', 'info', 'warn', 'error', 'silent'),
    'info',
    'The least level that is logged.',
  ),
}) {}

/** Read by `serve` alone. */
export class ServerSettings extends settingsClass(
  {
    role: setting(
      'FLIGHTCAST_ROLE',
      oneOf('all', 'api', 'worker'),
      'all',
      'Whether the process answers calls, does [background work](operations.md), or both.',
    ),
    host: setting('HOST', text, '127.0.0.1', 'The address to listen on.'),
    port: setting('PORT', port, 3000, 'The port of REST, the console and the probes.'),
    grpcPort: setting('GRPC_PORT', port, 50_051, 'The port of gRPC.'),
    certFile: optional(
      'FLIGHTCAST_TLS_CERT',
      text,
      'The PEM file of a certificate for REST and gRPC, read at start.',
    ),
    keyFile: optional(
      'FLIGHTCAST_TLS_KEY',
      text,
      "The PEM file of that certificate's key. Set both or neither.",
    ),
    noticeMs: setting(
      'FLIGHTCAST_SHUTDOWN_NOTICE_SECONDS',
      seconds(0, 3600),
      0,
      'How long to serve on, unready, after a signal.',
    ),
    drainMs: setting(
      'FLIGHTCAST_SHUTDOWN_DRAIN_SECONDS',
      seconds(0, 3600),
      15,
      'How long calls may then take. Closing gets 10 seconds more.',
    ),
  },
  {
    rules: [
      readTls,
      (values) => {
        if (values.port !== 0 && values.port === values.grpcPort && values.role !== 'worker')
          throw new SettingsError('PORT and GRPC_PORT must differ');
      },
    ],
  },
) {}

/** Of the services in `PlatformModule`. `flightcast migrate` reads none of them. */
export class PlatformSettings extends settingsClass(
  {
    mayMigrate: setting(
      'FLIGHTCAST_MIGRATE',
      flag,
      1,
      'With `0`, refuse to start until `flightcast migrate` has run.',
    ),
    adminKey: optional('FLIGHTCAST_ADMIN_KEY', headerValue, 'A key with the scope `admin`.'),
    rateLimit: setting(
      'FLIGHTCAST_RATE_LIMIT',
      number(1),
      100_000,
      'Requests a second, for a key without its own limit.',
    ),
    maxDelayMs: setting(
      'FLIGHTCAST_MAX_DELAY_MS',
      number(1),
      250,
      'When calls wait longer for the processor for a whole second, the excess is refused.',
    ),
    maxInFlight: setting(
      'FLIGHTCAST_MAX_IN_FLIGHT',
      number(1),
      2048,
      'Calls in progress, past which more are refused.',
    ),
    webhookUrl: optional(
      'FLIGHTCAST_WEBHOOK_URL',
      exactAddress,
      'Where workers post alerts. It needs the secret, and cannot hold a user or password.',
    ),
    webhookSecret: optional('FLIGHTCAST_WEBHOOK_SECRET', text, 'What signs the alerts.'),
    auditDays: setting('FLIGHTCAST_AUDIT_DAYS', number(1, 36_500), 400, 'How long audit entries are kept.'),
  },
  {
    rules: [
      ({ webhookUrl }) => {
        if (webhookUrl?.username || webhookUrl?.password)
          throw new SettingsError(
            'FLIGHTCAST_WEBHOOK_URL cannot hold a user or password: check the signature instead',
          );
      },
      ({ webhookUrl, webhookSecret }) => {
        if (webhookUrl && !webhookSecret)
          throw new SettingsError('FLIGHTCAST_WEBHOOK_URL needs FLIGHTCAST_WEBHOOK_SECRET to sign alerts');
      },
    ],
  },
) {}
