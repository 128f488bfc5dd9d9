import { Injectable } from '@nestjs/common';
import type { Histogram } from 'prom-client';
import { loggerFor } from '../logging/logger.js';
import { MetricsService } from './metrics.service.js';

const log = loggerFor('calls');
const BUCKET_SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30];

export interface FinishedCall {
  protocol: 'http' | 'grpc';
  /** A route's pattern or a method's name, never a caller's text: it becomes a label. */
  operation: string;
  /** An HTTP status, or the name of a gRPC one. */
  status: number | string;
  requestId: string;
  actor: string | undefined;
  durationMs: number;
  /** What comes by the thousand is logged at debug level only: predictions, reads, and refusals for load. */
  isRoutine: boolean;
}

/** Counts, times and logs REST and gRPC calls. */
@Injectable()
export class CallLogService {
  private readonly durations: Histogram;

  constructor(metrics: MetricsService) {
    this.durations = metrics.histogram({
      name: 'flightcast_request_duration_seconds',
      help: 'Time to answer a request or a streamed message.',
      labelNames: ['protocol', 'operation', 'status'],
      buckets: BUCKET_SECONDS,
    });
  }

  record({ protocol, operation, status, requestId, actor, durationMs, isRoutine }: FinishedCall): void {
    this.durations.observe({ protocol, operation, status }, durationMs / 1000);
    const level = isRoutine ? 'debug' : 'info';
    if (!log.isLevelEnabled(level)) return;
    log[level]({ requestId, operation, status, actor, durationMs: Math.round(durationMs) }, 'Answered');
  }
}
