import { createContext, use } from 'react';
import type { CallerDto } from '../api/generated/schema';

export type Scope = CallerDto['scopes'][number];

export interface Session extends CallerDto {
  keysRequired: boolean;
}

export const SessionContext = createContext<Session>({ name: '', scopes: [], keysRequired: true });

export const useSession = () => use(SessionContext);

export const useMay = (scope: Scope) => useSession().scopes.includes(scope);
