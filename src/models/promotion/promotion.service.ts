import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { BackgroundService } from '../../platform/background.service.js';
import { Database } from '../../platform/database/database.js';
import { withLock } from '../../platform/database/locks.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { AUTOMATIC } from '../model-registry.service.js';
import type { Model } from '../versions/model.entity.js';
import { ModelRepository, type VersionKey } from '../versions/model.repository.js';
import type { Comparison } from './comparison.dto.js';
import { ComparisonService, type Verdict } from './comparison.service.js';
import { CANDIDATE_ALERT } from './model-controls.service.js';

const SWEEP_MS = 5000;
/** The process that trained a candidate decides on it. After this long, a worker steps in. */
const ORPHAN_SECONDS = 10;

export interface Decision {
  promoted: boolean;
  reason: string;
  comparison: Comparison | null;
}

/** Decides on candidates. A decision is one transaction, so a process that dies leaves just the candidate. */
@Injectable()
export class PromotionService {
  constructor(
    private readonly database: Database,
    private readonly comparisons: ComparisonService,
    private readonly alerts: AlertsService,
    private readonly background: BackgroundService,
    private readonly models: ModelRepository,
  ) {}

  /** For a version that is decided already, answers with that decision. */
  async decide(name: string, version: number): Promise<Decision> {
    const key = { name, version };
    await withLock(this.database.url, `promotion ${name}`, async () => {
      while ((await this.models.getVersion(key)).state === 'candidate') {
        const model = await this.models.get(name);
        const verdict = await this.comparisons.evaluate(key, model);
        await this.database.transaction((transaction) => this.applyVerdict(key, verdict, model, transaction));
      }
    });
    const { action, reason, comparison } = await this.models.firstEventOf(key, [
      'promoted',
      'rejected',
      'held',
    ]);
    return { promoted: action === 'promoted', reason, comparison };
  }

  @Interval(SWEEP_MS)
  decideOrphans(): void {
    this.background.run('worker', 'decide on waiting candidates', async () => {
      for (const { name, version } of await this.models.candidatesOlderThan(ORPHAN_SECONDS)) {
        await this.decide(name, version);
      }
    });
  }

  /** Does nothing when an operator has changed the model since it was `compared`. */
  private async applyVerdict(key: VersionKey, verdict: Verdict, compared: Model, transaction: Transaction) {
    const models = this.models.in(transaction);
    await models.lock(key.name);
    const { servingVersion, pinned } = await models.get(key.name);
    if (servingVersion !== compared.servingVersion || pinned !== compared.pinned) return;
    if ((await models.getVersion(key)).state !== 'candidate') return;

    const { action, reason, comparison } = verdict;
    await models.addEvent({ ...key, ...verdict, previousVersion: servingVersion, actor: AUTOMATIC });
    const alert = { kind: CANDIDATE_ALERT, subject: key.name };
    if (action === 'promoted') {
      await models.setServing(key);
      await models.setReplaced(key, servingVersion);
      await this.alerts.resolve(alert, transaction);
      return;
    }
    await models.setState(key, action);
    if (pinned && action === 'held') return;
    const message = `Version ${key.version} of "${key.name}" was not promoted. ${reason}`;
    const details = { ...key, action, comparison };
    await this.alerts.raise({ ...alert, message, details, causes: [`version ${key.version}`] }, transaction);
  }
}
