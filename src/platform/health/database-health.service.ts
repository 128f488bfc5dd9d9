import { Injectable } from '@nestjs/common';
import { type Access, mayChange } from '../auth/scope.js';
import { ProcessRole } from '../config/process-role.js';
import { Database } from '../database/database.js';
import { NotificationsService } from '../database/notifications.service.js';
import { OUTAGE_NOTICE } from '../database/outage.js';
import { assertDataFolderHasSpace } from '../disk.js';
import { UnavailableError } from '../errors.js';
import { MetricsService } from '../metrics/metrics.service.js';
import { ReadinessService } from './readiness.service.js';

/** Reports whether Postgres is reachable, for metrics, readiness and calls that write. Predictions go on without it. */
@Injectable()
export class DatabaseHealthService {
  constructor(
    private readonly notifications: NotificationsService,
    private readonly database: Database,
    role: ProcessRole,
    readiness: ReadinessService,
    metrics: MetricsService,
  ) {
    const gauge = metrics.gauge({
      name: 'flightcast_database_up',
      help: '1 while Postgres is reachable.',
      collect: (): void => gauge.set(Number(notifications.isConnected)),
    });
    if (role.api) return;
    readiness.register('database', () => (notifications.isConnected ? undefined : OUTAGE_NOTICE));
  }

  /**
   * Refuses a call that may write while Postgres does not answer or its disk is full. If Postgres refuses
   * connections the write fails at once by itself, but a silent one would leave it hanging.
   */
  assertWritable(access: Access): void {
    if (this.notifications.isConnected || !mayChange(access)) return;
    if (this.database.home) assertDataFolderHasSpace(this.database.home);
    if (this.notifications.isSilent) throw new UnavailableError(OUTAGE_NOTICE);
  }
}
