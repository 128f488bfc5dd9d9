import { type DynamicModule, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Alerts } from './alerts/alerts.js';
import { Webhook } from './alerts/webhook.js';
import { Audit } from './audit/audit.js';
import { Gatekeeper } from './auth/gatekeeper.js';
import { Keyring } from './auth/keyring.js';
import { Keys } from './auth/keys.js';
import { Duties } from './config/duties.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { Notifications } from './database/notifications.js';
import { Dispatcher } from './grpc/dispatcher.js';
import { GrpcServer } from './grpc/grpc-server.js';
import { DatabaseHealth } from './health/database-health.js';
import { Readiness } from './health/readiness.js';
import { LoadShedder } from './load/load-shedder.js';
import { CallLog } from './metrics/call-log.js';
import { Metrics } from './metrics/metrics.js';
import { Queue } from './queue/queue.js';

/** What every other module may inject without importing it. */
@Module({})
export class PlatformModule {
  /** Without a database, the modules can be inspected but not started. */
  static with(database: Database | undefined, duties: Duties): DynamicModule {
    const providers = [
      Alerts,
      Audit,
      CallLog,
      DatabaseHealth,
      Dispatcher,
      Gatekeeper,
      GrpcServer,
      Keyring,
      Keys,
      LoadShedder,
      Metrics,
      Notifications,
      Queue,
      Readiness,
      Settings,
      Webhook,
      { provide: Duties, useValue: duties },
      { provide: Database, useFactory: () => database },
      { provide: DataSource, useFactory: ({ source }: Database) => source, inject: [Database] },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
