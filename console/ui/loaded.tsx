import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { messageOf } from '../api/error';
import { Notice } from './notice';

interface LoadedProps<Data> {
  query: UseQueryResult<Data, unknown>;
  waiting?: string;
  children: (data: Data) => ReactNode;
}

/** Shows a query's data, or why there is none yet. Data that could not be refreshed stays, with a warning. */
export function Loaded<Data>({ query, waiting = 'Loading…', children }: LoadedProps<Data>) {
  if (query.isPending) {
    return (
      <p className="loading" role="status">
        {waiting}
      </p>
    );
  }
  const retry = (
    <button aria-busy={query.isFetching} onClick={() => void query.refetch()}>
      Try again
    </button>
  );
  return (
    <>
      {query.isError && (
        <Notice tone={query.isRefetchError ? 'warn' : 'bad'} action={retry}>
          {query.isRefetchError && 'This may be out of date. '}
          {messageOf(query.error)}
        </Notice>
      )}
      {query.data !== undefined && children(query.data)}
    </>
  );
}
