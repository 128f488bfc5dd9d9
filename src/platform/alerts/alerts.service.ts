import { Injectable } from '@nestjs/common';
import { Database } from '../database/database.js';
import { storableText } from '../database/text.js';
import type { Transaction } from '../database/transaction.js';
import { NotFoundError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import type { Alert, Severity } from './alert.entity.js';
import { AlertRepository, type AlertState } from './alert.repository.js';
import { WebhookService } from './webhook.service.js';

const log = loggerFor('alerts');

export interface AlertKey {
  /** In snake case, such as `run_failed`. */
  kind: string;
  subject: string;
}

export interface NewAlert extends AlertKey {
  message: string;
  /** Names what is wrong, without figures that change while the problem stays the same. */
  causes?: string[];
  severity?: Severity;
  details?: object;
}

/** What the operations team should look at. Each kind and subject has one unresolved alert at most. */
@Injectable()
export class AlertsService {
  constructor(
    private readonly database: Database,
    private readonly webhook: WebhookService,
    private readonly alerts: AlertRepository,
  ) {}

  /**
   * True when the alert is new. If the unresolved alert was raised for all of these causes, only its text is updated,
   * and an acknowledged one stays quiet. Otherwise a new open alert supersedes it. That holds for an open one too,
   * since someone who has read it may be about to acknowledge it.
   */
  raise(alert: NewAlert, within?: Transaction): Promise<boolean> {
    const { kind, subject, severity = 'warning', details = {} } = alert;
    const contents = { kind, subject, severity, details, message: storableText(alert.message) };
    const causes = (alert.causes ?? []).map(storableText);
    return this.database.transaction(
      async (transaction) => {
        const alerts = this.alerts.in(transaction);
        const unresolved = await alerts.lockUnresolved(kind, subject);
        if (unresolved && (await alerts.hasCauses(unresolved.id, causes))) {
          await alerts.rewrite(unresolved.id, contents);
          return false;
        }
        if (unresolved) {
          const ended = await alerts.resolve(unresolved.id, { superseded: true });
          await this.webhook.announce('alert.resolved', ended, transaction);
        }
        await this.webhook.announce('alert.raised', await alerts.add(contents, causes), transaction);
        log.warn({ kind, subject }, contents.message);
        return true;
      },
      { within },
    );
  }

  /** Says that the cause has gone. True when there was an alert to resolve. */
  resolve({ kind, subject }: AlertKey, within?: Transaction): Promise<boolean> {
    return this.database.transaction(
      async (transaction) => {
        const alerts = this.alerts.in(transaction);
        const unresolved = await alerts.lockUnresolved(kind, subject);
        if (unresolved)
          await this.webhook.announce('alert.resolved', await alerts.resolve(unresolved.id), transaction);
        return unresolved !== null;
      },
      { within },
    );
  }

  /** Until the transaction ends, no other process can raise or resolve it. */
  unresolved({ kind, subject }: AlertKey, transaction: Transaction): Promise<Alert | null> {
    return this.alerts.in(transaction).lockUnresolved(kind, subject);
  }

  async acknowledge(id: number, actor: string): Promise<Alert> {
    const alert = await this.alerts.acknowledge(id, actor);
    if (!alert) throw new NotFoundError(`There is no alert ${id}`, 'id');
    return alert;
  }

  /** Newest first. */
  list(query: { state?: AlertState; limit: number; offset: number }): Promise<[Alert[], number]> {
    return this.alerts.list(query);
  }
}
