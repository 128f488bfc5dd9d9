import { hash, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, IsNull } from 'typeorm';
import { notify } from '../database/notifications.service.js';
import { codeOf, ConflictError, NotFoundError } from '../errors.js';
import { ApiKey } from './api-key.entity.js';
import type { CreatedKey, NewKey } from './key.dto.js';

export const KEYS_CHANGED = 'keys-changed';
const UNIQUE_VIOLATION = '23505';

/** A key is 256 random bits, so a fast hash protects it as well as a slow one would. */
export function hashOfKey(key: string): string {
  return hash('sha256', key, 'hex');
}

/** The stored keys. Requests are checked against the copy in `KeyCacheService`. */
@Injectable()
export class KeysService {
  constructor(private readonly source: DataSource) {}

  create({ name, scopes, requestsPerSecond }: NewKey): Promise<CreatedKey> {
    const key = `fc_${randomBytes(32).toString('base64url')}`;
    const secretSha256 = hashOfKey(key);
    const row = {
      name,
      scopes: [...new Set(scopes)],
      requestsPerSecond,
      secretSha256,
      hint: key.slice(0, 7),
    };
    return this.source.transaction(async (transaction) => {
      await transaction.insert(ApiKey, row).catch((error: unknown) => {
        if (codeOf(error) !== UNIQUE_VIOLATION) throw error;
        throw new ConflictError(`A key named ${name} exists. Revoke it, or choose another name.`, 'name');
      });
      await notify(transaction, KEYS_CHANGED);
      return { ...(await transaction.findOneByOrFail(ApiKey, { secretSha256 })), key };
    });
  }

  /** A name stands for the newest key of that name. Revoking again changes nothing. */
  revoke(idOrName: string): Promise<ApiKey> {
    const where = /^\d{1,9}$/.test(idOrName) ? { id: Number(idOrName) } : { name: idOrName };
    return this.source.transaction(async (transaction) => {
      await transaction.update(ApiKey, { ...where, revokedAt: IsNull() }, { revokedAt: () => 'now()' });
      const key = await transaction.findOne(ApiKey, { where, order: { id: 'DESC' } });
      // The text is not repeated: it may be the key itself.
      if (!key) throw new NotFoundError('No key has this id or name', 'id');
      await notify(transaction, KEYS_CHANGED);
      return key;
    });
  }

  /** Newest first, revoked ones included. */
  list(page?: { limit: number; offset: number }): Promise<[ApiKey[], number]> {
    return this.source.manager.findAndCount(ApiKey, {
      order: { id: 'DESC' },
      take: page?.limit,
      skip: page?.offset,
    });
  }

  withHashes(): Promise<Required<ApiKey>[]> {
    const query = this.source.manager.createQueryBuilder(ApiKey, 'key').addSelect('key.secretSha256');
    return query.getMany() as Promise<Required<ApiKey>[]>;
  }
}
