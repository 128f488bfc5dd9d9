import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { LRUCache } from 'lru-cache';
import { Mutex } from '../common/mutex.js';
import { AlertsService } from '../platform/alerts/alerts.service.js';
import { BackgroundService } from '../platform/background.service.js';
import { ProcessRole } from '../platform/config/process-role.js';
import { NotificationsService } from '../platform/database/notifications.service.js';
import { messageOf, NotFoundError, UnavailableError } from '../platform/errors.js';
import { ReadinessService } from '../platform/health/readiness.service.js';
import { loggerFor } from '../platform/logging/logger.js';
import { MetricsService } from '../platform/metrics/metrics.service.js';
import type { LoadedModel } from './loaded-model.js';
import { parseModelReference } from './model-name.js';
import { DamagedModelError, ModelRegistryService } from './model-registry.service.js';
import type { Model } from './versions/model.entity.js';
import { ModelRepository, MODELS_TOPIC, unknownModel, type VersionKey } from './versions/model.repository.js';

const REREAD_MS = 1500;
const CACHED_VERSIONS = 4;
const DAMAGE_MEMORY_MS = 60_000;
const NO_MODEL = 'No model is ready. Import flights with `flightcast import`, then run `flightcast train`';
const log = loggerFor('models');

export interface ServedModel extends VersionKey {
  model: LoadedModel;
  /** To be scored as well, for the log only. Absent when the request names a version. */
  shadow?: ServedModel;
}

const referenceOf = ({ name, version }: VersionKey) => `${name}@${version}`;

/**
 * The models that answer requests, in memory. A replaced model is never released by hand: its session goes
 * with the garbage collector, once the last request has let go of it.
 */
@Injectable()
export class ServingModelsService implements OnModuleInit, OnModuleDestroy {
  /** By name, and by `name@version` for serving and shadow versions. Replaced as a whole. */
  private ready = new Map<string, ServedModel>();
  private readonly cached = new LRUCache<string, Promise<ServedModel>>({ max: CACHED_VERSIONS });
  private readonly damaged = new LRUCache<string, Error>({ max: 1000, ttl: DAMAGE_MEMORY_MS });
  private readonly refreshes = new Mutex();

  constructor(
    private readonly registry: ModelRegistryService,
    private readonly notifications: NotificationsService,
    private readonly readiness: ReadinessService,
    private readonly alerts: AlertsService,
    private readonly role: ProcessRole,
    metrics: MetricsService,
    private readonly models: ModelRepository,
    private readonly background: BackgroundService,
  ) {
    const versions = metrics.gauge({
      name: 'flightcast_model_serving_version',
      help: 'The version of each model that this process serves.',
      labelNames: ['model'],
      collect: (): void =>
        this.serving.forEach(({ name, version }) => versions.set({ model: name }, version)),
    });
  }

  /** One for each name. Empty in a process that answers no requests. */
  get serving(): ServedModel[] {
    return [...this.ready].flatMap(([reference, served]) => (reference === served.name ? served : []));
  }

  /** Takes `name` or `name@version`. A serving or shadow version comes at once, without the database. */
  resolve(reference: string): ServedModel | Promise<ServedModel> {
    return this.ready.get(reference) ?? this.find(reference);
  }

  /** Resolves once this process serves what was committed before the call. */
  refresh(): Promise<void> {
    return this.refreshes.runExclusive(async () => (this.role.api ? this.readAll() : undefined));
  }

  async onModuleInit(): Promise<void> {
    if (!this.role.api) return;
    this.readiness.register('model', () => (this.ready.size > 0 ? undefined : NO_MODEL));
    await this.notifications.subscribe(MODELS_TOPIC, () => this.refresh());
    await this.refresh();
  }

  @Interval(REREAD_MS)
  reread(): void {
    this.background.run('api', 'read the serving models', () => this.refresh());
  }

  async onModuleDestroy(): Promise<void> {
    await this.refreshes.waitForUnlock();
  }

  private async find(reference: string): Promise<ServedModel> {
    const { name, version } = parseModelReference(reference);
    if (version !== undefined) {
      return this.load({ name, version }).catch((error: unknown) => {
        if (error instanceof NotFoundError) throw new NotFoundError(error.message, 'model');
        throw error instanceof DamagedModelError ? new UnavailableError(error.message) : error;
      });
    }
    // Another process may have stored its first version a moment ago.
    const stored = await this.models.all();
    if (stored.length === 0) throw new UnavailableError(NO_MODEL);
    const model = stored.find((candidate) => candidate.name === name);
    if (!model) throw unknownModel(name, stored, 'model');
    const served = await this.workingVersion(model);
    if (served) return served;
    throw new UnavailableError(`"${name}" is damaged. Promote another version, or train it again`);
  }

  private async readAll(): Promise<void> {
    const next = new Map<string, ServedModel>();
    for (const model of await this.models.all()) {
      const { name, shadowVersion } = model;
      const served = await this.workingVersion(model);
      if (!served) continue;
      const shadow =
        shadowVersion === null ? undefined : await this.tryLoad({ name, version: shadowVersion });
      next.set(name, shadow && shadow !== served ? { ...served, shadow } : served);
      for (const one of shadow ? [served, shadow] : [served]) next.set(referenceOf(one), one);
      if (this.ready.get(name)?.version !== served.version) {
        log.info({ model: name, version: served.version }, 'Serving');
      }
    }
    this.ready = next;
  }

  /** The serving version. If that is damaged, the one in memory, or else one that served before it. */
  private async workingVersion({ name, servingVersion }: Model): Promise<ServedModel | undefined> {
    const tried = new Set<number>();
    for (let version: number | null = servingVersion; version !== null && !tried.has(version);) {
      const served = await this.tryLoad({ name, version });
      if (served) return served;
      tried.add(version);
      const inMemory = this.ready.get(name)?.version;
      version = inMemory ?? (await this.models.getVersion({ name, version })).replacedVersion;
    }
    return undefined;
  }

  private tryLoad(key: VersionKey): Promise<ServedModel | undefined> {
    return this.load(key).catch((error: unknown) => {
      if (error instanceof DamagedModelError) return undefined;
      throw error;
    });
  }

  private async load(key: VersionKey): Promise<ServedModel> {
    const reference = referenceOf(key);
    const known = this.ready.get(reference) ?? this.cached.get(reference);
    if (known) return known;
    const damage = this.damaged.get(reference);
    if (damage) throw damage;
    const loading = this.registry.load(key).then((model) => ({ ...key, model }));
    this.cached.set(reference, loading);
    return loading.catch(async (error: unknown) => {
      this.cached.delete(reference);
      if (error instanceof DamagedModelError) await this.reportDamage(reference, error);
      throw error;
    });
  }

  private async reportDamage(subject: string, error: Error): Promise<void> {
    this.damaged.set(subject, error);
    await this.alerts.raise({
      kind: 'model_damaged',
      subject,
      severity: 'critical',
      message: messageOf(error),
    });
  }
}
