import { DELAY_CAUSES, type DelayCause, type FlightRecord } from '../flight.js';
import { type Instant, MINUTE } from '../instant.js';

/** What one item says of a flight. A fact that is left out was not mentioned. */
export interface FlightFacts extends Partial<Record<DelayCause, number>> {
  scheduledDeparture?: Instant;
  scheduledArrival?: Instant;
  scheduledDurationMinutes?: number;
  /** Our own stand-in, which counts until some source gives the scheduled arrival or duration. */
  usualDurationMinutes?: number;
  tailNumber?: string;
  distanceMiles?: number;
  estimatedDeparture?: Instant;
  estimatedArrival?: Instant;
  actualDeparture?: Instant;
  actualArrival?: Instant;
  /** Against the item's own `scheduledDeparture`, or without one against the flight's. So is the arrival delay. */
  departureDelayMinutes?: number;
  arrivalDelayMinutes?: number;
  cancelled?: boolean;
  diverted?: boolean;
}

/** `unknown` is a row from before sources were recorded. */
export const NEWS_SOURCES = ['feed', 'import', 'unknown'] as const;

export interface NewsOrigin {
  source: (typeof NEWS_SOURCES)[number];
  importId: number | null;
  receivedAt: Instant;
}

/** An item as it was sent: which flight it means, and what it says. */
export interface NewsItem {
  carrier: string | null;
  flightNumber: string | null;
  origin: string;
  destination: string | null;
  /** `YYYY-MM-DD`: the local day of the flight's first published departure. */
  date: string;
  /** How the sender named the flight. With `schedule`, the scheduled departure is part of the name and cannot retime. */
  namedBy: 'schedule' | 'date' | 'id';
  /** Null if the sender did not say. */
  knownAt: Instant | null;
  facts: FlightFacts;
}

/** An item as it is kept. The news of one flight is always listed in the order in which it was received. */
export interface FlightNews extends NewsItem, NewsOrigin {}

/** A row of finished history, or one that has no news yet, as the one item that would have given it. */
export function itemOfRecord(flight: FlightRecord, date: string): NewsItem {
  const { carrier, flightNumber, origin, destination, scheduledDeparture, scheduledArrival } = flight;
  const minutes = (scheduledArrival - scheduledDeparture) / MINUTE;
  const facts: FlightFacts = flight.arrivalEstimated
    ? { scheduledDeparture, usualDurationMinutes: minutes }
    : { scheduledDeparture, scheduledDurationMinutes: minutes };
  if (flight.tailNumber !== null) facts.tailNumber = flight.tailNumber;
  if (flight.distanceMiles !== null) facts.distanceMiles = flight.distanceMiles;
  if (flight.estimatedDeparture != null) facts.estimatedDeparture = flight.estimatedDeparture;
  if (flight.estimatedArrival != null) facts.estimatedArrival = flight.estimatedArrival;
  if (flight.departureDelayMinutes !== null) facts.departureDelayMinutes = flight.departureDelayMinutes;
  if (flight.actualArrival != null) facts.actualArrival = flight.actualArrival;
  else if (flight.arrivalDelayMinutes !== null) facts.arrivalDelayMinutes = flight.arrivalDelayMinutes;
  // In a row, false is only the default, and takes nothing back.
  if (flight.cancelled) facts.cancelled = true;
  if (flight.diverted) facts.diverted = true;
  for (const cause of DELAY_CAUSES) if (flight[cause] !== null) facts[cause] = flight[cause];
  return { carrier, flightNumber, origin, destination, date, namedBy: 'schedule', knownAt: null, facts };
}

/** Whether two items of one flight say the same, whoever sent them. */
export function saysTheSame(a: NewsItem, b: NewsItem): boolean {
  if (a.knownAt !== b.knownAt || (a.namedBy === 'schedule') !== (b.namedBy === 'schedule')) return false;
  const names = Object.keys({ ...a.facts, ...b.facts }) as (keyof FlightFacts)[];
  return (
    a.destination === b.destination &&
    names.every((name) => name === 'usualDurationMinutes' || a.facts[name] === b.facts[name])
  );
}
