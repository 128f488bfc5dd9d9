import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { client, ONCE, SESSION_QUERY } from '../api/client';
import { statusOf } from '../api/error';
import { forgetKey, storedKey } from '../api/key';
import { Loaded } from '../ui/loaded';
import { Brand } from './brand';
import { type Session, SessionContext } from './session';
import { SignIn } from './sign-in';

/** Null when the service wants a key and we hold no valid one. */
async function readSession(): Promise<Session | null> {
  const { keysRequired } = (await client.GET('/v1/access')).data!;
  if (!keysRequired) forgetKey();
  else if (!storedKey()) return null;
  try {
    return { keysRequired, ...(await client.GET('/v1/access/me')).data! };
  } catch (error) {
    if (statusOf(error) === 401) return null;
    throw error;
  }
}

export function SessionGate({ children }: { children: ReactNode }) {
  const session = useQuery({ queryKey: SESSION_QUERY, queryFn: readSession, ...ONCE });
  if (session.data) return <SessionContext value={session.data}>{children}</SessionContext>;
  return (
    <main className="gate">
      <Brand />
      <Loaded query={session}>{() => <SignIn />}</Loaded>
    </main>
  );
}
