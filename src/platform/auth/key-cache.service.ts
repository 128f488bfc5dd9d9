import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { numberSetting, textSetting } from '../config/environment.js';
import { ProcessRole } from '../config/process-role.js';
import { NotificationsService } from '../database/notifications.service.js';
import { InputError } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { repeat, type Repetition } from '../repeat.js';
import { ANONYMOUS, type Caller } from './actor.js';
import { KEYS_CHANGED } from './api-key.repository.js';
import { hashOfKey, KeysService } from './keys.service.js';
import { SCOPES } from './scope.js';
import { TokenBucket } from './token-bucket.js';

const ADMIN_KEY_SETTING = 'FLIGHTCAST_ADMIN_KEY';
const SHORTEST_SAFE_KEY = 16;
const REREAD_MS = 10_000;
const log = loggerFor('access');

export interface KeyHolder extends Caller {
  allowance: TokenBucket;
}

/** The valid keys, in memory: a request needs no database, also during an outage. */
@Injectable()
export class KeyCacheService implements OnModuleInit, OnModuleDestroy {
  private readonly defaultRate = numberSetting('FLIGHTCAST_RATE_LIMIT', 100_000, { min: 1 });
  private readonly adminKey = adminKeySetting();
  private holders = new Map<string, KeyHolder>();
  /**
   * Holders by the plain key, which spares each request a hash. It takes only valid keys, and each refresh empties
   * it.
   */
  private readonly recent = new Map<string, KeyHolder>();
  private reading: Promise<unknown> = Promise.resolve();
  private rereading?: Repetition;

  readonly anonymous: KeyHolder = { ...ANONYMOUS, allowance: new TokenBucket(this.defaultRate) };

  /** Stays on once a key has existed: revoking the last one must not open the service. */
  keysRequired = this.adminKey !== undefined;

  constructor(
    private readonly keys: KeysService,
    private readonly notifications: NotificationsService,
    private readonly duties: ProcessRole,
  ) {}

  async onModuleInit(): Promise<void> {
    if (!this.duties.api && !this.duties.worker) return;
    if (this.adminKey && this.adminKey.length < SHORTEST_SAFE_KEY) {
      log.warn(`${ADMIN_KEY_SETTING} is short enough to be guessed. Use 32 random characters.`);
    }
    await this.notifications.subscribe(KEYS_CHANGED, () => this.refresh());
    await this.refresh();
    this.rereading = repeat(REREAD_MS, log, () => this.refresh());
  }

  async onModuleDestroy(): Promise<void> {
    await this.rereading?.stop();
  }

  holderOf(key: string): KeyHolder | undefined {
    const known = this.recent.get(key);
    if (known) return known;
    const holder = this.holders.get(hashOfKey(key));
    if (holder) this.recent.set(key, holder);
    return holder;
  }

  /** One read at a time, or a slow old one could bring a revoked key back. */
  refresh(): Promise<void> {
    const read = this.reading.then(() => this.read());
    this.reading = read.catch(() => undefined);
    return read;
  }

  private async read(): Promise<void> {
    const stored = await this.keys.withHashes();
    const holders = new Map<string, KeyHolder>();
    const add = (hash: string, { name, scopes }: Caller, perSecond: number) => {
      const allowance = this.holders.get(hash)?.allowance ?? new TokenBucket(perSecond);
      holders.set(hash, { name, scopes: scopes.includes('admin') ? SCOPES : scopes, allowance });
    };
    if (this.adminKey) {
      add(hashOfKey(this.adminKey), { name: ADMIN_KEY_SETTING, scopes: SCOPES }, this.defaultRate);
    }
    for (const key of stored) {
      if (!key.revokedAt) add(key.secretSha256, key, key.requestsPerSecond ?? this.defaultRate);
    }
    this.holders = holders;
    this.recent.clear();
    this.keysRequired ||= stored.length > 0;
  }
}

export function adminKeySetting(): string | undefined {
  const key = textSetting(ADMIN_KEY_SETTING);
  if (key === undefined || /^[ -~]+$/.test(key)) return key;
  throw new InputError(`${ADMIN_KEY_SETTING} must be printable ASCII, since it travels in a header`);
}
