import { Injectable } from '@nestjs/common';
import { IsNull } from 'typeorm';
import { Repository } from '../database/repository.js';
import { ApiKey } from './api-key.entity.js';
import { NewKey } from './key.dto.js';

export const KEYS_CHANGED = 'keys-changed';

@Injectable()
export class ApiKeyRepository extends Repository {
  /** Also tells every process to read the keys again, as `revoke` does. */
  add(row: NewKey & Pick<Required<ApiKey>, 'secretSha256' | 'hint'>): Promise<ApiKey> {
    return this.atomically(async (transaction) => {
      await transaction.manager.insert(ApiKey, row);
      await transaction.notify(KEYS_CHANGED);
      return transaction.manager.findOneByOrFail(ApiKey, { secretSha256: row.secretSha256 });
    });
  }

  /** Answers with the newest key that matches. */
  revoke(where: { id: number } | { name: string }): Promise<ApiKey | null> {
    return this.atomically(async (transaction) => {
      await transaction.manager.update(
        ApiKey,
        { ...where, revokedAt: IsNull() },
        { revokedAt: () => 'now()' },
      );
      const key = await transaction.manager.findOne(ApiKey, { where, order: { id: 'DESC' } });
      if (key) await transaction.notify(KEYS_CHANGED);
      return key;
    });
  }

  list(page?: { limit: number; offset: number }): Promise<[ApiKey[], number]> {
    return this.manager.findAndCount(ApiKey, {
      order: { id: 'DESC' },
      take: page?.limit,
      skip: page?.offset,
    });
  }

  /** Revoked keys count. */
  hasAny(): Promise<boolean> {
    return this.manager.exists(ApiKey);
  }

  withHashes(): Promise<Required<ApiKey>[]> {
    const query = this.manager.createQueryBuilder(ApiKey, 'key').addSelect('key.secretSha256');
    return query.getMany() as Promise<Required<ApiKey>[]>;
  }
}
