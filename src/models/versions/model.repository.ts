import { Injectable } from '@nestjs/common';
import { Repository } from '../../platform/database/repository.js';
import { storableText } from '../../platform/database/text.js';
import { NotFoundError } from '../../platform/errors.js';
import { ModelEvent } from './model-event.entity.js';
import { ModelVersion, type VersionState } from './model-version.entity.js';
import { Model } from './model.entity.js';

export const MODELS_TOPIC = 'models';

export interface VersionKey {
  name: string;
  version: number;
}

export interface Paging {
  limit: number;
  offset: number;
}

export type NewEvent = Omit<ModelEvent, 'id' | 'at' | 'comparison'> & Partial<Pick<ModelEvent, 'comparison'>>;

@Injectable()
export class ModelRepository extends Repository {
  /** Every change to a model takes this first, and holds it to the end of its transaction. */
  lock(name: string): Promise<void> {
    return this.takeLock(`model ${name}`);
  }

  find(name: string): Promise<Model | null> {
    return this.manager.findOneBy(Model, { name });
  }

  async get(name: string): Promise<Model> {
    const model = await this.find(name);
    if (!model) throw unknownModel(name, await this.all(), 'name');
    return model;
  }

  all(): Promise<Model[]> {
    return this.manager.find(Model, { order: { name: 'ASC' } });
  }

  async update(name: string, changes: Partial<Pick<Model, 'pinned' | 'shadowVersion'>>): Promise<void> {
    await this.manager.update(Model, { name }, changes);
  }

  async getVersion({ name, version }: VersionKey): Promise<ModelVersion> {
    const found = await this.manager.findOneBy(ModelVersion, { name, version });
    if (found) return found;
    await this.get(name);
    throw new NotFoundError(`Model "${name}" has no version ${version}`, 'version');
  }

  versions(name: string, { limit, offset }: Paging): Promise<[ModelVersion[], number]> {
    const order = { version: 'DESC' } as const;
    return this.manager.findAndCount(ModelVersion, { where: { name }, order, take: limit, skip: offset });
  }

  async addVersion(
    { name, runId, summary }: Pick<ModelVersion, 'name' | 'runId' | 'summary'>,
    bundle: Uint8Array,
  ): Promise<VersionKey> {
    const [key] = await this.manager.query<[VersionKey]>(
      `INSERT INTO model_versions (name, version, state, run_id, summary, bundle)
       SELECT $1, coalesce(max(version), 0) + 1, 'candidate', $2, $3, $4 FROM model_versions WHERE name = $1
       RETURNING name, version`,
      [name, runId, JSON.stringify(summary), bundle],
    );
    return key;
  }

  async bundle({ name, version }: VersionKey): Promise<Buffer> {
    await this.getVersion({ name, version });
    const [{ bundle }] = await this.manager.query<[{ bundle: Buffer }]>(
      'SELECT bundle FROM model_versions WHERE name = $1 AND version = $2',
      [name, version],
    );
    return bundle;
  }

  candidatesOlderThan(seconds: number): Promise<VersionKey[]> {
    return this.manager.query(
      `SELECT name, version FROM model_versions
       WHERE state = 'candidate' AND created_at < now() - make_interval(secs => $1) ORDER BY name, version`,
      [seconds],
    );
  }

  async setState({ name, version }: VersionKey, state: VersionState): Promise<void> {
    await this.manager.update(ModelVersion, { name, version }, { state });
  }

  async setReplaced({ name, version }: VersionKey, replacedVersion: number | null): Promise<void> {
    await this.manager.update(ModelVersion, { name, version }, { replacedVersion });
  }

  /** A shadow that comes to serve stops being the shadow. */
  async setServing({ name, version }: VersionKey): Promise<void> {
    await this.manager.update(ModelVersion, { name, state: 'serving' }, { state: 'retired' });
    await this.setState({ name, version }, 'serving');
    await this.manager.query(
      `INSERT INTO models (name, serving_version) VALUES ($1, $2) ON CONFLICT (name) DO UPDATE
       SET serving_version = $2, serving_since = now(), shadow_version = nullif(models.shadow_version, $2)`,
      [name, version],
    );
  }

  /** Also tells every process to read the model again. */
  async addEvent(event: NewEvent): Promise<void> {
    await this.manager.insert(ModelEvent, { ...event, reason: storableText(event.reason) });
    await this.notify(MODELS_TOPIC);
  }

  /** Throws if there is none. Every version that is no longer a candidate has a deciding event. */
  firstEventOf({ name, version }: VersionKey, actions: ModelEvent['action'][]): Promise<ModelEvent> {
    const where = actions.map((action) => ({ name, version, action }));
    return this.manager.findOneOrFail(ModelEvent, { where, order: { id: 'ASC' } });
  }

  events(name: string, { limit, offset }: Paging): Promise<[ModelEvent[], number]> {
    const order = { id: 'DESC' } as const;
    return this.manager.findAndCount(ModelEvent, { where: { name }, order, take: limit, skip: offset });
  }
}

export function unknownModel(name: string, known: readonly { name: string }[], field: string): NotFoundError {
  const others = known.map((model) => model.name).join(', ');
  const hint = others ? `The models are: ${others}` : 'Train one with `flightcast train`';
  return new NotFoundError(`There is no model "${name.slice(0, 100)}". ${hint}`, field);
}
