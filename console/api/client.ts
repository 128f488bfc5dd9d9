import { MutationCache, QueryCache, QueryClient } from '@tanstack/react-query';
import createFetchClient from 'openapi-fetch';
import createQueryHooks from 'openapi-react-query';
import { refusal, statusOf, unreachable } from './error';
import type { paths } from './generated/schema';
import { authorization } from './key';

export const SESSION_QUERY = ['session'];
/** The most that one page of a list can hold. */
export const WHOLE_LIST = { params: { query: { limit: 500 } } };
export const REFRESH_MS = 15_000;

/** Every call either gives its data or throws an `ApiError`. */
export const client = createFetchClient<paths>();
client.use({
  onRequest({ request }) {
    for (const [name, value] of Object.entries(authorization()))
      if (!request.headers.has(name)) request.headers.set(name, value);
  },
  async onResponse({ response }) {
    if (!response.ok) throw refusal(response.status, await response.text());
  },
  onError: unreachable,
});

export const api = createQueryHooks(client);

/** Options for a query that is costly for the service, or whose answer hardly changes. */
export const ONCE = { refetchInterval: false, refetchOnWindowFocus: false, staleTime: 300_000 } as const;

/** A key may be revoked, or keys turned on, while the console is open. */
function recheckSession(error: unknown): void {
  if (statusOf(error) === 401) void queryClient.invalidateQueries({ queryKey: SESSION_QUERY });
}

export const queryClient: QueryClient = new QueryClient({
  queryCache: new QueryCache({ onError: recheckSession }),
  mutationCache: new MutationCache({ onError: recheckSession }),
  defaultOptions: {
    // A service on this machine answers even when the browser believes that it is offline.
    mutations: { networkMode: 'always' },
    queries: {
      networkMode: 'always',
      refetchInterval: REFRESH_MS,
      retry: (failures, error) => failures < 1 && [0, 429, 502, 503].includes(statusOf(error) ?? -1),
    },
  },
});

/** Reads again whatever is on the screen, after a change. */
export const refreshAll = () => queryClient.invalidateQueries({ queryKey: ['get'] });
