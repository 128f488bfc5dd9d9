import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { Mutex } from '../../common/mutex.js';
import { BackgroundService } from '../background.service.js';
import { ProcessRole } from '../config/process-role.js';
import { NotificationsService } from '../database/notifications.service.js';
import { loggerFor } from '../logging/logger.js';
import { PlatformSettings } from '../platform.settings.js';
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
export class KeyCacheService implements OnModuleInit {
  private holders = new Map<string, KeyHolder>();
  /**
   * Holders by the plain key, which spares each request a hash. It takes only valid keys, and each refresh empties
   * it.
   */
  private readonly recent = new Map<string, KeyHolder>();
  private readonly reads = new Mutex();

  readonly anonymous: KeyHolder;

  /** Stays on once a key has existed: revoking the last one must not open the service. */
  keysRequired: boolean;

  constructor(
    private readonly keys: KeysService,
    private readonly notifications: NotificationsService,
    private readonly role: ProcessRole,
    private readonly settings: PlatformSettings,
    private readonly background: BackgroundService,
  ) {
    this.anonymous = { ...ANONYMOUS, allowance: new TokenBucket(settings.rateLimit) };
    this.keysRequired = settings.adminKey !== undefined;
  }

  async onModuleInit(): Promise<void> {
    if (!this.role.api && !this.role.worker) return;
    if (this.settings.adminKey && this.settings.adminKey.length < SHORTEST_SAFE_KEY) {
      log.warn(`${ADMIN_KEY_SETTING} is short enough to be guessed. Use 32 random characters.`);
    }
    await this.notifications.subscribe(KEYS_CHANGED, () => this.refresh());
    await this.refresh();
  }

  @Interval(REREAD_MS)
  reread(): void {
    this.background.run('any', 'read the keys', () => this.refresh());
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
    return this.reads.runExclusive(() => this.read());
  }

  private async read(): Promise<void> {
    const stored = await this.keys.withHashes();
    const holders = new Map<string, KeyHolder>();
    const add = (hash: string, { name, scopes }: Caller, perSecond: number) => {
      const allowance = this.holders.get(hash)?.allowance ?? new TokenBucket(perSecond);
      holders.set(hash, { name, scopes: scopes.includes('admin') ? SCOPES : scopes, allowance });
    };
    if (this.settings.adminKey) {
      add(
        hashOfKey(this.settings.adminKey),
        { name: ADMIN_KEY_SETTING, scopes: SCOPES },
        this.settings.rateLimit,
      );
    }
    for (const key of stored) {
      if (!key.revokedAt) add(key.secretSha256, key, key.requestsPerSecond ?? this.settings.rateLimit);
    }
    this.holders = holders;
    this.recent.clear();
    this.keysRequired ||= stored.length > 0;
  }
}
