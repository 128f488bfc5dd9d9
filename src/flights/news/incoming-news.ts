import type { FlightFacts, FlightNews, NewsItem } from '../../aviation/flights/news.js';

/** An item on its way in. */
export interface IncomingItem extends NewsItem {
  /** The id by which the sender named the flight. For an item that is stored again, the id that its flight had. */
  flightId?: string;
  /**
   * Set where the item has arrival times in local time but no destination. It gives all facts once the flight, and so
   * the time zone, is known. It may throw an `ItemError`.
   */
  factsFor?: (destination: string) => FlightFacts;
  /** A row of finished history, which needs no news rows for as long as no other source speaks of its flight. */
  isHistory?: boolean;
}

export type IncomingNews = IncomingItem & FlightNews;

export interface StoredNews extends FlightNews {
  /** Undefined until it has been stored. */
  id?: number;
  /** Null while it waits for the schedule of its flight. */
  flightId: string | null;
}

/** Why one item is refused. The message continues a sentence that starts with the field's name. */
export class ItemError extends Error {
  constructor(
    readonly field: string,
    complaint: string,
  ) {
    super(complaint);
  }
}

/** What became of a list of items. `index` is an item's place in that list. */
export interface NewsReceipt {
  /** Items that changed a flight, or that added to what was known when. */
  stored: number;
  duplicates: number;
  /** Nothing of these items is stored. */
  refusals: { index: number; field: string; complaint: string }[];
  warnings: { index: number; kind: 'likely_retime' | 'no_schedule'; message: string }[];
}
