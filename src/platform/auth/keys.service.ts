import { hash, randomBytes } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { codeOf, ConflictError, NotFoundError } from '../errors.js';
import { ApiKey } from './api-key.entity.js';
import { ApiKeyRepository } from './api-key.repository.js';
import type { CreatedKey, NewKey } from './key.dto.js';

const UNIQUE_VIOLATION = '23505';

/** A key is 256 random bits, so a fast hash protects it as well as a slow one would. */
export function hashOfKey(key: string): string {
  return hash('sha256', key, 'hex');
}

/** The stored keys. Requests are checked against the copy in `KeyCacheService`. */
@Injectable()
export class KeysService {
  constructor(private readonly keys: ApiKeyRepository) {}

  async create({ name, scopes, requestsPerSecond }: NewKey): Promise<CreatedKey> {
    const key = `fc_${randomBytes(32).toString('base64url')}`;
    const secretSha256 = hashOfKey(key);
    const row = {
      name,
      scopes: [...new Set(scopes)],
      requestsPerSecond,
      secretSha256,
      hint: key.slice(0, 7),
    };
    const stored = await this.keys.add(row).catch((error: unknown) => {
      if (codeOf(error) !== UNIQUE_VIOLATION) throw error;
      throw new ConflictError(`A key named ${name} exists. Revoke it, or choose another name.`, 'name');
    });
    return { ...stored, key };
  }

  /** A name stands for the newest key of that name. Revoking again changes nothing. */
  async revoke(idOrName: string): Promise<ApiKey> {
    const where = /^\d{1,9}$/.test(idOrName) ? { id: Number(idOrName) } : { name: idOrName };
    const key = await this.keys.revoke(where);
    // The text is not repeated: it may be the key itself.
    if (!key) throw new NotFoundError('No key has this id or name', 'id');
    return key;
  }

  /** Newest first, revoked ones included. */
  list(page?: { limit: number; offset: number }): Promise<[ApiKey[], number]> {
    return this.keys.list(page);
  }

  withHashes(): Promise<Required<ApiKey>[]> {
    return this.keys.withHashes();
  }
}
