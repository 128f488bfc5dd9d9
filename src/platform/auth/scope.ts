import { applyDecorators, SetMetadata } from '@nestjs/common';
import { ApiBearerAuth, ApiExtension } from '@nestjs/swagger';

/** `admin` includes the others. */
export const SCOPES = ['predict', 'ingest', 'read', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

export type Access = Scope | 'public' | 'any-key';

export const ACCESS_METADATA = 'flightcast:access';

/** Every route carries this or `Public`, on its method or its controller. Start-up fails otherwise. */
export const RequireScope = (scope: Scope | 'any-key') =>
  applyDecorators(SetMetadata(ACCESS_METADATA, scope), ApiBearerAuth(), ApiExtension('x-scope', scope));

export const Public = () => SetMetadata(ACCESS_METADATA, 'public');

/** Calls under these scopes may change something, and go into the audit trail. */
export function mayChange(access: Access): boolean {
  return access === 'admin' || access === 'ingest';
}
