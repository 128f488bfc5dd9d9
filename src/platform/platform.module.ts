import { type DynamicModule, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Alerts } from './alerts/alerts.service.js';
import { Webhook } from './alerts/webhook.service.js';
import { Audit } from './audit/audit.service.js';
import { Gatekeeper } from './auth/auth.service.js';
import { Keyring } from './auth/key-cache.service.js';
import { Keys } from './auth/keys.service.js';
import { Duties } from './config/process-role.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { Notifications } from './database/notifications.service.js';
import { Dispatcher } from './grpc/dispatcher.service.js';
import { GrpcServer } from './grpc/grpc-server.service.js';
import { DatabaseHealth } from './health/database-health.service.js';
import { Readiness } from './health/readiness.service.js';
import { LoadShedder } from './load/load-shedding.service.js';
import { CallLog } from './metrics/call-log.service.js';
import { Metrics } from './metrics/metrics.service.js';
import { Queue } from './queue/queue.service.js';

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
