import { Module } from '@nestjs/common';
import { TerminusModule } from '@nestjs/terminus';
import { AlertsController } from './alerts/alerts.controller.js';
import { AuditController } from './audit/audit.controller.js';
import { AccessController } from './auth/access.controller.js';
import { KeysController } from './auth/keys.controller.js';
import { HealthController } from './health/health.controller.js';
import { RequestHooksService } from './http/request-hooks.service.js';
import { MetricsController } from './metrics/metrics.controller.js';

/** The part of the platform that only a server needs. */
@Module({
  imports: [TerminusModule.forRoot({ logger: false })],
  controllers: [
    AccessController,
    AlertsController,
    AuditController,
    HealthController,
    KeysController,
    MetricsController,
  ],
  providers: [RequestHooksService],
})
export class PlatformRoutesModule {}
