import { userInfo } from 'node:os';
import { createParamDecorator, type ExecutionContext } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { type Scope, SCOPES } from './scope.js';

/** Who is calling: a key, or anyone on this machine while there are no keys. */
export interface Caller {
  name: string;
  scopes: readonly Scope[];
}

export const ANONYMOUS: Caller = { name: 'anonymous', scopes: SCOPES };

declare module 'fastify' {
  interface FastifyRequest {
    /** Null on public routes. */
    caller: Caller | null;
  }
}

/** A handler's parameter that receives the caller's name. */
export const Actor = createParamDecorator(
  (_: unknown, context: ExecutionContext): string =>
    (context.switchToHttp().getRequest<FastifyRequest>().caller ?? ANONYMOUS).name,
);

/** The name under which a command acts. */
export function commandActor(): string {
  try {
    return `command:${userInfo().username}`;
  } catch {
    // A container's user may have no name.
    return 'command';
  }
}
