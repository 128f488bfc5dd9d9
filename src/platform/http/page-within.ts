import { type Page, pageOf, type PageQuery } from './paging.js';

/** A page of a list that is in memory. */
export function pageWithin<Item>(all: Item[], query: PageQuery): Page<Item> {
  return pageOf([all.slice(query.offset, query.offset + query.limit), all.length], query);
}
