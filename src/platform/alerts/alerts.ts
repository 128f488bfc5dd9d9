import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import { storableText } from '../database/text.js';
import { NotFoundError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import type { Alert, Severity } from './alert.entity.js';
import { AlertRepository, type AlertState } from './alert.repository.js';
import { Webhook } from './webhook.js';

const log = loggerFor('alerts');

export interface AlertKey {
  /** In snake case, such as `run_failed`. */
  kind: string;
  subject: string;
}

export interface NewAlert extends AlertKey {
  message: string;
  severity?: Severity;
  details?: object;
}

/** What the operations team should look at. Each kind and subject has one unresolved alert at most. */
@Injectable()
export class Alerts {
  constructor(
    private readonly source: DataSource,
    private readonly webhook: Webhook,
  ) {}

  /** True when the alert is new. Raising an open one again only updates its text; an acknowledged one stays quiet. */
  raise(alert: NewAlert, transaction?: EntityManager): Promise<boolean> {
    const { kind, subject, severity = 'warning', details = {} } = alert;
    const contents = { kind, subject, severity, details, message: storableText(alert.message) };
    return this.within(transaction, async (manager) => {
      const alerts = new AlertRepository(manager);
      const unresolved = await alerts.lockUnresolved(kind, subject);
      if (unresolved) {
        await alerts.rewrite(unresolved.id, contents);
        return false;
      }
      await this.webhook.announce('alert.raised', await alerts.add(contents), manager);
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
