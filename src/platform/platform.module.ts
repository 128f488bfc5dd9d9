import { type DynamicModule, Module } from '@nestjs/common';
import { AlertRepository } from './alerts/alert.repository.js';
import { AlertsService } from './alerts/alerts.service.js';
import { WebhookService } from './alerts/webhook.service.js';
import { AuditRepository } from './audit/audit.repository.js';
import { AuditService } from './audit/audit.service.js';
import { ApiKeyRepository } from './auth/api-key.repository.js';
import { AuthService } from './auth/auth.service.js';
import { KeyCacheService } from './auth/key-cache.service.js';
import { KeysService } from './auth/keys.service.js';
import { BackgroundService } from './background.service.js';
import { DataChangesService } from './changes/data-changes.service.js';
import { DataRevisionRepository } from './changes/data-revision.repository.js';
import { DeletionRepository } from './changes/deletion.repository.js';
import { Clock } from './clock.js';
import { ProcessRole } from './config/process-role.js';
import { BulkTableRepository } from './database/bulk/bulk-table.repository.js';
import { Database } from './database/database.js';
import { NotificationsService } from './database/notifications.service.js';
import { DispatcherService } from './grpc/dispatcher.service.js';
import { GrpcServerService } from './grpc/grpc-server.service.js';
import { DatabaseHealthService } from './health/database-health.service.js';
import { ReadinessService } from './health/readiness.service.js';
import { LoadSheddingService } from './load/load-shedding.service.js';
import { CallLogService } from './metrics/call-log.service.js';
import { MetricsService } from './metrics/metrics.service.js';
import { PlatformSettings, Settings } from './platform.settings.js';
import { JobRepository } from './queue/job.repository.js';
import { QueueService } from './queue/queue.service.js';

/** What every other module may inject without importing it. */
@Module({})
export class PlatformModule {
  /** Without a database, the modules can be inspected but not started. */
  static with(database: Database | undefined, role: ProcessRole, clock = new Clock()): DynamicModule {
    const providers = [
      AlertRepository,
      AlertsService,
      ApiKeyRepository,
      AuditRepository,
      AuditService,
      BackgroundService,
      BulkTableRepository,
      CallLogService,
      DataChangesService,
      DataRevisionRepository,
      DeletionRepository,
      DatabaseHealthService,
      DispatcherService,
      AuthService,
      GrpcServerService,
      JobRepository,
      KeyCacheService,
      KeysService,
      LoadSheddingService,
      MetricsService,
      NotificationsService,
      PlatformSettings,
      QueueService,
      ReadinessService,
      Settings,
      WebhookService,
      { provide: Clock, useValue: clock },
      { provide: ProcessRole, useValue: role },
      { provide: Database, useFactory: () => database },
    ];
    return { module: PlatformModule, global: true, providers, exports: providers };
  }
}
