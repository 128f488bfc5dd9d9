import { Injectable } from '@nestjs/common';
import { ForbiddenError, RateLimitError, UnauthenticatedError } from '../errors.js';
import { KeyCacheService, type KeyHolder } from './key-cache.service.js';
import { isLoopback } from './loopback.js';
import type { Access } from './scope.js';

const BEARER = /^Bearer +(.+)$/i;

/** Decides who may call, for REST and gRPC alike. Each method throws the refusal. */
@Injectable()
export class AuthService {
  constructor(private readonly keyCache: KeyCacheService) {}

  /** Without keys, this is what keeps a web page in the operator's browser from calling the service. */
  assertLocalCaller(host: string | undefined, origin?: string): void {
    if (this.keyCache.keysRequired) return;
    if (host !== undefined && !isLoopback(host)) {
      throw new ForbiddenError(
        'Without keys, the Host header must name localhost. Create a key to use another name.',
      );
    }
    if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
      throw new ForbiddenError('Without keys, requests from another Origin are refused.');
    }
  }

  authorize(authorization: string | undefined, access: Exclude<Access, 'public'>): KeyHolder {
    if (!this.keyCache.keysRequired) return this.keyCache.anonymous;
    const key = BEARER.exec(authorization ?? '')?.[1];
    if (key === undefined) throw new UnauthenticatedError('Send a key as `Authorization: Bearer <key>`.');
    const holder = this.keyCache.holderOf(key);
    if (!holder) throw new UnauthenticatedError('This key is unknown or revoked.');
    if (access !== 'any-key' && !holder.scopes.includes(access)) {
      throw new ForbiddenError(`The key ${holder.name} lacks the scope ${access}.`);
    }
    return holder;
  }

  /** Counts one call against the holder's rate limit. */
  charge({ allowance }: KeyHolder): void {
    if (allowance.tryConsume(performance.now())) return;
    throw new RateLimitError(`The limit is ${allowance.perSecond} requests a second.`);
  }
}
