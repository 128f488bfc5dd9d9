import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { storableText } from '../database/text.js';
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
    private readonly source: DataSource,
    private readonly webhook: WebhookService,
  ) {}

  /**
   * True when the alert is new. If the unresolved alert was raised for all of these causes, only its text is updated,
   * and an acknowledged one stays quiet. Otherwise a new open alert supersedes it. That holds for an open one too,
   * since someone who has read it may be about to acknowledge it.
   */
  raise(alert: NewAlert, transaction?: EntityManager): Promise<boolean> {
    const { kind, subject, severity = 'warning', details = {} } = alert;
    const contents = { kind, subject, severity, details, message: storableText(alert.message) };
    const causes = (alert.causes ?? []).map(storableText);
    return this.within(transaction, async (manager) => {
      const alerts = new AlertRepository(manager);
      const unresolved = await alerts.lockUnresolved(kind, subject);
      if (unresolved && (await alerts.hasCauses(unresolved.id, causes))) {
        await alerts.rewrite(unresolved.id, contents);
        return false;
      }
      if (unresolved) {
        const ended = await alerts.resolve(unresolved.id, { superseded: true });
        await this.webhook.announce('alert.resolved', ended, manager);
      }
      await this.webhook.announce('alert.raised', await alerts.add(contents, causes), manager);
      log.warn({ kind, subject }, contents.message);
      return true;
    });
  }

  /** Says that the cause has gone. True when there was an alert to resolve. */
  resolve({ kind, subject }: AlertKey, transaction?: EntityManager): Promise<boolean> {
    return this.within(transaction, async (manager) => {
      const alerts = new AlertRepository(manager);
      const unresolved = await alerts.lockUnresolved(kind, subject);
      if (unresolved)
        await this.webhook.announce('alert.resolved', await alerts.resolve(unresolved.id), manager);
      return unresolved !== null;
    });
  }

  /** Until the transaction ends, no other process can raise or resolve it. */
  unresolved({ kind, subject }: AlertKey, transaction: EntityManager): Promise<Alert | null> {
    return new AlertRepository(transaction).lockUnresolved(kind, subject);
  }

  async acknowledge(id: number, actor: string): Promise<Alert> {
    const alert = await new AlertRepository(this.source.manager).acknowledge(id, actor);
    if (!alert) throw new NotFoundError(`There is no alert ${id}`, 'id');
    return alert;
  }

  /** Newest first. */
  list(query: { state?: AlertState; limit: number; offset: number }): Promise<[Alert[], number]> {
    return new AlertRepository(this.source.manager).list(query);
  }

  private within<Result>(
    transaction: EntityManager | undefined,
    work: (transaction: EntityManager) => Promise<Result>,
  ): Promise<Result> {
    return transaction ? work(transaction) : this.source.transaction(work);
  }
}
