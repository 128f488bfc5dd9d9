import { Injectable } from '@nestjs/common';
import { Duties } from '../config/duties.js';
import { Notifications } from '../database/notifications.js';
import { Metrics } from '../metrics/metrics.js';
import { Readiness } from './readiness.js';

/** Predictions go on without Postgres, so only a pure worker's readiness depends on it. */
@Injectable()
export class DatabaseHealth {
  constructor(notifications: Notifications, duties: Duties, readiness: Readiness, metrics: Metrics) {
    const gauge = metrics.gauge({
      name: 'flightcast_database_up',
      help: '1 while Postgres is reachable.',
      collect: (): void => gauge.set(Number(notifications.isConnected)),
    });
    if (duties.api) return;
    readiness.register('database', () => (notifications.isConnected ? undefined : 'Postgres is unreachable'));
  }
}
