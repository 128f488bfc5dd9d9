import { Injectable } from '@nestjs/common';
import { ArrayContains, type FindOptionsWhere, IsNull, Not } from 'typeorm';
import { Repository } from '../database/repository.js';
import { Alert } from './alert.entity.js';

export const ALERT_STATES = ['open', 'acknowledged', 'resolved'] as const;
export type AlertState = (typeof ALERT_STATES)[number];

const IN_STATE: Record<AlertState, FindOptionsWhere<Alert>> = {
  open: { resolvedAt: IsNull(), acknowledgedAt: IsNull() },
  acknowledged: { resolvedAt: IsNull(), acknowledgedAt: Not(IsNull()) },
  resolved: { resolvedAt: Not(IsNull()) },
};

type Contents = Pick<Alert, 'kind' | 'subject' | 'severity' | 'message' | 'details'>;

@Injectable()
export class AlertRepository extends Repository {
  /** Needs a transaction, until whose end no other process can raise or resolve the same alert. */
  async lockUnresolved(kind: string, subject: string): Promise<Alert | null> {
    await this.takeLock(`alert ${kind} ${subject}`);
    return this.manager.findOneBy(Alert, { kind, subject, resolvedAt: IsNull() });
  }

  hasCauses(id: number, causes: string[]): Promise<boolean> {
    return this.manager.existsBy(Alert, { id, causes: ArrayContains(causes) });
  }

  async add(contents: Contents, causes: string[]): Promise<Alert> {
    const { identifiers } = await this.manager.insert(Alert, { ...contents, causes });
    return this.manager.findOneByOrFail(Alert, { id: identifiers[0]?.id as number });
  }

  async rewrite(id: number, contents: Contents): Promise<void> {
    await this.manager.update(Alert, id, contents);
  }

  async resolve(id: number, { superseded = false } = {}): Promise<Alert> {
    await this.manager.update(Alert, id, { resolvedAt: () => 'now()', superseded });
    return this.manager.findOneByOrFail(Alert, { id });
  }

  async acknowledge(id: number, actor: string): Promise<Alert | null> {
    const changes = { acknowledgedAt: () => 'now()', acknowledgedBy: actor };
    await this.manager.update(Alert, { id, acknowledgedAt: IsNull() }, changes);
    return this.manager.findOneBy(Alert, { id });
  }

  list({ state, limit, offset }: { state?: AlertState; limit: number; offset: number }) {
    const where = state ? IN_STATE[state] : {};
    return this.manager.findAndCount(Alert, { where, order: { id: 'DESC' }, take: limit, skip: offset });
  }
}
