import { designatorOf } from '../aviation/flights/identity.js';
import type { NewsItem } from '../aviation/flights/news.js';
import type { Instant } from '../aviation/instant.js';

type Item = NewsItem & { flightId?: string | null };

/** The same for a stored item and for the row that it was read from, so that a replay can tell a deleted one. */
export function deletionMarkOf(item: Item): string {
  if (item.namedBy === 'id') return item.flightId ?? '';
  const when = item.namedBy === 'date' ? item.date : item.facts.scheduledDeparture;
  return `${designatorOf(item)} ${item.destination ?? ''} ${when}`;
}

/** The time by which an item belongs to a deleted period. */
export function deletionTimeOf({ facts, date }: NewsItem): Instant {
  return facts.scheduledDeparture ?? Date.parse(date);
}
