import { Injectable } from '@nestjs/common';
import { AlertsService } from '../../platform/alerts/alerts.service.js';
import { Database } from '../../platform/database/database.js';
import type { Transaction } from '../../platform/database/transaction.js';
import { ConflictError } from '../../platform/errors.js';
import { ModelRegistryService } from '../model-registry.service.js';
import { ServingModelsService } from '../serving-models.service.js';
import type { ModelOverview } from '../versions/model-overview.dto.js';
import type { Model } from '../versions/model.entity.js';
import { ModelRepository, type NewEvent, type VersionKey } from '../versions/model.repository.js';

/** Who made a change and why, for the model's history. */
export interface Attribution {
  actor: string;
  reason?: string;
}

/** The state that the caller based the change on. If it no longer holds, the change is refused. */
export interface Expectation {
  /** The version that serves now. */
  serving?: number | null;
  /** The version that a rollback leads to. */
  earlier?: number | null;
}

export const CANDIDATE_ALERT = 'candidate_rejected';

type Change = Pick<NewEvent, 'version' | 'action' | 'reason'>;

function assertStillServing(
  { name, servingVersion }: Pick<Model, 'name' | 'servingVersion'>,
  { serving }: Expectation,
  field: string,
): void {
  if (serving == null || serving === servingVersion) return;
  throw new ConflictError(`Version ${servingVersion} of "${name}" serves now, not version ${serving}`, field);
}

/** What an operator may do to a model. Asking for what already holds changes nothing. */
@Injectable()
export class ModelControlsService {
  constructor(
    private readonly database: Database,
    private readonly registry: ModelRegistryService,
    private readonly serving: ServingModelsService,
    private readonly alerts: AlertsService,
    private readonly models: ModelRepository,
  ) {}

  promote(
    name: string,
    version: number,
    attribution: Attribution,
    expected: Expectation = {},
  ): Promise<ModelOverview> {
    return this.change(name, attribution, async (models, { servingVersion }, transaction) => {
      if (version === servingVersion) return undefined;
      assertStillServing({ name, servingVersion }, expected, 'replaces');
      await this.assertLoadable({ name, version }, transaction);
      await models.setServing({ name, version });
      await models.setReplaced({ name, version }, servingVersion);
      await this.alerts.resolve({ kind: CANDIDATE_ALERT, subject: name }, transaction);
      return { version, action: 'promoted', reason: 'Promoted by hand' };
    });
  }

  /** Each call goes one promotion further back, so only one that expects a version is safe to repeat. */
  rollBack(name: string, attribution: Attribution, { earlier }: Expectation = {}): Promise<ModelOverview> {
    return this.change(name, attribution, async (models, { servingVersion }, transaction) => {
      const current = await models.getVersion({ name, version: servingVersion });
      const version = current.replacedVersion;
      if (earlier === servingVersion) {
        throw new ConflictError(
          `Version ${earlier} of "${name}" serves already, so nothing was changed`,
          'version',
        );
      }
      if (version === null) {
        throw new ConflictError(`No version of "${name}" served before version ${servingVersion}`, 'name');
      }
      if (earlier != null && earlier !== version) {
        const now = `Version ${servingVersion} of "${name}" serves now`;
        throw new ConflictError(
          `${now}, and a rollback would lead to version ${version}, not ${earlier}`,
          'version',
        );
      }
      await this.assertLoadable({ name, version }, transaction);
      await models.setServing({ name, version });
      await models.setReplaced(current, null);
      return { version, action: 'rolled_back', reason: 'Rolled back by hand' };
    });
  }

  setPinned(
    name: string,
    pinned: boolean,
    attribution: Attribution,
    expected: Expectation = {},
  ): Promise<ModelOverview> {
    return this.change(name, attribution, async (models, model) => {
      assertStillServing(model, expected, 'version');
      if (model.pinned === pinned) return undefined;
      await models.update(name, { pinned });
      const reason = `Automatic promotion is ${pinned ? 'off' : 'on'}`;
      return { version: model.servingVersion, action: pinned ? 'pinned' : 'unpinned', reason };
    });
  }

  /** Null stops shadow scoring. */
  setShadow(name: string, version: number | null, attribution: Attribution): Promise<ModelOverview> {
    return this.change(name, attribution, async (models, { servingVersion, shadowVersion }, transaction) => {
      if (version === shadowVersion) return undefined;
      if (version === servingVersion) {
        throw new ConflictError(`Version ${version} serves, so it cannot be the shadow`, 'version');
      }
      if (version !== null) await this.assertLoadable({ name, version }, transaction);
      await models.update(name, { shadowVersion: version });
      return version === null
        ? { version: shadowVersion!, action: 'shadow_stopped', reason: 'Shadow scoring stopped' }
        : { version, action: 'shadow_started', reason: 'Shadow scoring started' };
    });
  }

  private async assertLoadable(key: VersionKey, transaction: Transaction): Promise<void> {
    await (await this.registry.load(key, transaction)).release();
  }

  private async change(
    name: string,
    { actor, reason }: Attribution,
    apply: (models: ModelRepository, model: Model, transaction: Transaction) => Promise<Change | undefined>,
  ): Promise<ModelOverview> {
    await this.database.transaction(async (transaction) => {
      const models = this.models.in(transaction);
      await models.lock(name);
      const model = await models.get(name);
      const change = await apply(models, model, transaction);
      if (!change) return;
      const previousVersion = model.servingVersion;
      await models.addEvent({ ...change, name, previousVersion, actor, reason: reason || change.reason });
    });
    await this.serving.refresh();
    return this.registry.get(name);
  }
}
