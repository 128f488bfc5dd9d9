import { createHmac } from 'node:crypto';
import { Injectable, type OnApplicationBootstrap } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { ProcessRole } from '../config/process-role.js';
import type { Transaction } from '../database/transaction.js';
import { codeOf } from '../errors.js';
import { MetricsService } from '../metrics/metrics.service.js';
import { VERSION } from '../package.js';
import { PlatformSettings } from '../platform.settings.js';
import type { Job, JobKind } from '../queue/job.js';
import { QueueService } from '../queue/queue.service.js';
import type { Alert } from './alert.entity.js';

const TIMEOUT_MS = 10_000;
const BASE64_SECRET_PREFIX = 'whsec_';

/** The pauses double from about a second, so the last try comes a day or so after the first. */
const DELIVERY: JobKind<{ body: string }> = { name: 'webhook', retryLimit: 16, retryDelaySeconds: 1 };

/** Posts alerts to the operator's address, signed as standardwebhooks.com describes. */
@Injectable()
export class WebhookService implements OnApplicationBootstrap {
  private readonly deliveries: Counter;

  constructor(
    private readonly queue: QueueService,
    private readonly role: ProcessRole,
    metrics: MetricsService,
    private readonly settings: PlatformSettings,
  ) {
    this.deliveries = metrics.counter({
      name: 'flightcast_webhook_attempts_total',
      help: 'Attempts to deliver an alert.',
      labelNames: ['outcome'],
    });
  }

  /** Queued whether or not this process knows the address, since a worker may. */
  async announce(type: 'alert.raised' | 'alert.resolved', alert: Alert, transaction: Transaction) {
    // Chat services show `text`.
    const ending = alert.superseded ? 'Superseded' : 'Resolved';
    const text = type === 'alert.raised' ? alert.message : `${ending}: ${alert.message}`;
    const body = JSON.stringify({ type, timestamp: alert.resolvedAt ?? alert.raisedAt, text, data: alert });
    await this.queue.send(DELIVERY, { body }, { transaction });
  }

  onApplicationBootstrap(): void {
    if (this.role.worker) this.queue.work(DELIVERY, (job) => this.deliver(job));
  }

  private async deliver({ id, data: { body }, signal }: Job<{ body: string }>): Promise<void> {
    const { webhookUrl, webhookSecret } = this.settings;
    if (!webhookUrl || !webhookSecret) return;
    // eslint-disable-next-line no-restricted-syntax -- The receiver checks it against its own time.
    const timestamp = String(Math.floor(Date.now() / 1000));
    const signature = createHmac('sha256', signingKey(webhookSecret)).update(`${id}.${timestamp}.${body}`);
    const failure = await fetch(webhookUrl, {
      method: 'POST',
      body,
      headers: {
        'content-type': 'application/json',
        'user-agent': `flightcast/${VERSION}`,
        'webhook-id': id,
        'webhook-timestamp': timestamp,
        'webhook-signature': `v1,${signature.digest('base64')}`,
      },
      redirect: 'manual',
      signal: AbortSignal.any([signal, AbortSignal.timeout(TIMEOUT_MS)]),
    }).then(
      async (response) => {
        await response.body?.cancel();
        return response.ok ? undefined : `answered ${response.status}`;
      },
      // The error's own text may quote the address, which is often a secret.
      (error: Error) => `was not reached (${codeOf(error.cause) ?? error.name})`,
    );
    this.deliveries.inc({ outcome: failure ? 'failed' : 'delivered' });
    if (failure) throw new Error(`The webhook ${failure}`);
  }
}

function signingKey(secret: string): Buffer {
  return secret.startsWith(BASE64_SECRET_PREFIX)
    ? Buffer.from(secret.slice(BASE64_SECRET_PREFIX.length), 'base64')
    : Buffer.from(secret);
}
