import { keepPreviousData } from '@tanstack/react-query';
import { useState } from 'react';
import { count } from '../text/format';

/** Query options that keep a page, and the focus on its pager, while the next one loads. */
export const PAGED = { placeholderData: keepPreviousData };

export function usePaging(limit = 20) {
  const [offset, setOffset] = useState(0);
  /** For a list that is here whole. */
  const slice = <Item,>(items: Item[]) => items.slice(offset, offset + limit);
  return { query: { limit, offset }, setOffset, slice };
}

export function Pager({ paging, total }: { paging: ReturnType<typeof usePaging>; total: number }) {
  const { limit, offset } = paging.query;
  if (total <= limit && offset === 0) return null;
  return (
    <div className="pager">
      <span className="muted" aria-live="polite">
        {count(Math.min(offset + 1, total))}–{count(Math.min(offset + limit, total))} of {count(total)}
      </span>
      <button disabled={offset === 0} onClick={() => paging.setOffset(offset - limit)}>
        Previous
      </button>
      <button disabled={offset + limit >= total} onClick={() => paging.setOffset(offset + limit)}>
        Next
      </button>
    </div>
  );
}
