import { SetMetadata } from '@nestjs/common';

/** `admin` includes the others. */
export const SCOPES = ['predict', 'ingest', 'read', 'admin'] as const;
export type Scope = (typeof SCOPES)[number];

export const ACCESS_METADATA = 'flightcast:access';

/** Every route carries this or `Public`. */
export const RequireScope = (scope: Scope) => SetMetadata(ACCESS_METADATA, scope);

export const Public = () => SetMetadata(ACCESS_METADATA, 'public');

/** Calls under these scopes may change something, and go into the audit trail. */
export function mayChange(scope: Scope): boolean {
  return scope === 'admin' || scope === 'ingest';
}
