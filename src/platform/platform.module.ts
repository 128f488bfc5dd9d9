import { type DynamicModule, Module } from '@nestjs/common';
import { DataSource } from 'typeorm';
import { Alerts } from './alerts/alerts.js';
import { Webhook } from './alerts/webhook.js';
import { Audit } from './audit/audit.js';
import { Gatekeeper } from './auth/gatekeeper.js';
import { Duties } from './config/duties.js';
import { Settings } from './config/settings.js';
import { Database } from './database/database.js';
import { Notifications } from './database/notifications.js';
import { Dispatcher } from './grpc/dispatcher.js';
import { GrpcServer } from './grpc/grpc-server.js';
import { Readiness } from './health/readiness.js';
import { CallLog } from './metrics/call-log.js';
import { Metrics } from './metrics/metrics.js';
import { Queue } from './queue/queue.js';

/** What every other module may inject without importing it. */
@Module({})
export class PlatformModule {
  static with(database: Database, duties: Duties): DynamicModule {
    const providers = [
      Alerts,
      Audit,
      CallLog,
      Dispatcher,
      Gatekeeper,
      GrpcServer,
      Metrics,
      Notifications,
      Queue,
      Readiness,
      Settings,
      Webhook,
      { provide: Duties, useValue: duties },
      { provide: Database, useValue: database },
      { provide: DataSource, useValue: database.source },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
