import { Injectable } from '@nestjs/common';
import { Database } from '../platform/database/database.js';
import type { Transaction } from '../platform/database/transaction.js';
import { ConflictError, InputError, messageOf } from '../platform/errors.js';
import { assertCompleteBundle, loadAndTestModel } from './bundle-checks.js';
import { encodeBundle, type ModelBundle } from './bundle.js';
import type { LoadedModel } from './loaded-model.js';
import { assertModelName } from './model-name.js';
import type { ModelEvent } from './versions/model-event.entity.js';
import { ModelOverview } from './versions/model-overview.dto.js';
import type { ModelVersion } from './versions/model-version.entity.js';
import type { Model } from './versions/model.entity.js';
import { ModelRepository, type Paging, type VersionKey } from './versions/model.repository.js';
import { summarise, type VersionSummary } from './versions/version-summary.dto.js';

/** The actor that a model's history names for automatic decisions. */
export const AUTOMATIC = 'flightcast';

export const MAX_BUNDLE_BYTES = 200 * 2 ** 20;

/** A stored bundle that cannot be read or does not score. */
export class DamagedModelError extends ConflictError {}

/** Stores model versions and reads them back. A version never changes. */
@Injectable()
export class ModelRegistryService {
  constructor(
    private readonly database: Database,
    private readonly models: ModelRepository,
  ) {}

  /** The first version of a name serves at once. A later one is a candidate, for `PromotionService.decide`. */
  async register(
    name: string,
    bundle: ModelBundle,
    runId: number,
    transaction?: Transaction,
  ): Promise<ModelVersion> {
    if (!transaction) return this.database.transaction((own) => this.register(name, bundle, runId, own));
    const models = this.models.in(transaction);
    const bytes = encodeBundle(bundle);
    const key = await addVersion(
      models,
      { name, runId, summary: summarise(bundle, bytes), bytes },
      AUTOMATIC,
    );
    return models.getVersion(key);
  }

  /** Unless it is the first version of its name, it waits to be promoted by hand. */
  async import(name: string, bytes: Uint8Array, actor: string): Promise<ModelVersion> {
    const summary = await validateBundle(bytes).catch((error: unknown) => {
      throw new InputError(`This is not a usable model bundle: ${messageOf(error)}`, 'bundle');
    });
    return this.database.transaction(async (transaction) => {
      const models = this.models.in(transaction);
      const key = await addVersion(models, { name, runId: null, summary, bytes }, actor);
      const { servingVersion } = await models.get(name);
      if (servingVersion !== key.version) {
        await models.setState(key, 'held');
        const reason = 'Imported from a bundle';
        await models.addEvent({ ...key, action: 'held', previousVersion: servingVersion, actor, reason });
      }
      return models.getVersion(key);
    });
  }

  export(key: VersionKey): Promise<Buffer> {
    return this.models.bundle(key);
  }

  /** Loads a new copy of the version and checks that it can score. The caller must release it. */
  async load(key: VersionKey, transaction?: Transaction): Promise<LoadedModel> {
    return loadAndTestModel(await this.models.in(transaction).bundle(key)).catch((error: unknown) => {
      const message = `Version ${key.version} of "${key.name}" is damaged: ${messageOf(error)}`;
      throw new DamagedModelError(message, 'version');
    });
  }

  async using<Result>(key: VersionKey, work: (model: LoadedModel) => Promise<Result>): Promise<Result> {
    const model = await this.load(key);
    return work(model).finally(() => model.release());
  }

  async list({ limit, offset }: Paging): Promise<[ModelOverview[], number]> {
    const all = await this.models.all();
    const page = all.slice(offset, offset + limit);
    return [await Promise.all(page.map((model) => this.withServing(model))), all.length];
  }

  async get(name: string): Promise<ModelOverview> {
    return this.withServing(await this.models.get(name));
  }

  /** The serving version unless one is named. */
  async version(name: string, version?: number): Promise<ModelVersion> {
    return this.models.getVersion({ name, version: version ?? (await this.models.get(name)).servingVersion });
  }

  /** Newest first, as is `history`. */
  async versions(name: string, paging: Paging): Promise<[ModelVersion[], number]> {
    await this.models.get(name);
    return this.models.versions(name, paging);
  }

  async history(name: string, paging: Paging): Promise<[ModelEvent[], number]> {
    await this.models.get(name);
    return this.models.events(name, paging);
  }

  private async withServing(model: Model): Promise<ModelOverview> {
    const serving = await this.models.getVersion({ name: model.name, version: model.servingVersion });
    return Object.assign(new ModelOverview(), model, { serving });
  }
}

async function validateBundle(bytes: Uint8Array): Promise<VersionSummary> {
  const model = await loadAndTestModel(bytes);
  await model.release();
  assertCompleteBundle(model);
  return summarise(model.bundle, bytes);
}

async function addVersion(
  models: ModelRepository,
  { name, runId, summary, bytes }: Pick<ModelVersion, 'name' | 'runId' | 'summary'> & { bytes: Uint8Array },
  actor: string,
): Promise<VersionKey> {
  assertModelName(name);
  await models.lock(name);
  const key = await models.addVersion({ name, runId, summary }, bytes);
  if (!(await models.find(name))) {
    await models.setServing(key);
    const reason = 'The first version of this model';
    await models.addEvent({ ...key, action: 'promoted', previousVersion: null, actor, reason });
  }
  return key;
}
