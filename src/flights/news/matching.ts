import { standardCarrier } from '../../aviation/flights/carriers.js';
import { formatInstant, HOUR } from '../../aviation/instant.js';
import { type IncomingNews, ItemError } from './incoming-news.js';
import type { LedgerEntry } from './ledger-entry.js';

/** No airline flies one number twice on a route within this time, so an archive that differs by less means the same flight. */
const SAME_FLIGHT_WITHIN = 3 * HOUR;

/** The flight that an item speaks of, among those with its carrier, number and origin. Undefined if it is a new one. */
export function flightOf(item: IncomingNews, flights: readonly LedgerEntry[]): LedgerEntry | undefined {
  if (item.namedBy === 'schedule') return bySchedule(item, flights);
  const identified = flights.find(({ id }) => id === item.flightId);
  if (item.namedBy === 'id' && identified) return identified;
  const fitting = onDateOf(item, flights);
  if (fitting.length <= 1) return fitting[0];
  const scheduled = fitting.filter((flight) => flight.wasEverScheduledAt(item.facts.scheduledDeparture));
  if (scheduled.length === 1) return scheduled[0];
  if (identified) return identified;
  throw new ItemError(
    'date',
    `fits several flights: ${fitting.map(describe).join(', ')}. Give the id or the destination`,
  );
}

/** Flights of the item's date, and of its destination if it has one. A flight without a number has no such siblings. */
export function onDateOf(item: IncomingNews, flights: readonly LedgerEntry[]): LedgerEntry[] {
  if (item.carrier === null || item.flightNumber === null) return [];
  return flights.filter(
    ({ date, name }) => date === item.date && name.destination === (item.destination ?? name.destination),
  );
}

export function describe({ id, name, state }: LedgerEntry): string {
  return `${id} (to ${name.destination} at ${formatInstant(state!.scheduledDeparture)})`;
}

function bySchedule(item: IncomingNews, flights: readonly LedgerEntry[]): LedgerEntry | undefined {
  const scheduledDeparture = item.facts.scheduledDeparture!;
  const onRoute = flights.filter(({ name }) => name.destination === item.destination);
  const current = onRoute.filter(({ state }) => state!.scheduledDeparture === scheduledDeparture);
  // Version 0.1 could store one flight twice, under the carrier's IATA and ICAO codes.
  return (
    current.find(({ id }) => id === item.flightId) ??
    current.find(
      ({ name }) => name.carrier === standardCarrier(name.carrier) && name.flightNumber === item.flightNumber,
    ) ??
    current[0] ??
    onRoute.find((flight) => flight.wasEverScheduledAt(scheduledDeparture)) ??
    underAnotherTime(item, onDateOf(item, onRoute))
  );
}

/** The two cases in which another scheduled departure does not make another flight. */
function underAnotherTime(item: IncomingNews, [flight, ...others]: LedgerEntry[]): LedgerEntry | undefined {
  if (!flight || others.length > 0) return undefined;
  const schedules = flight.news.filter(({ facts }) => facts.scheduledDeparture !== undefined);
  const { knownAt } = item;
  // The first schedule has been overtaken by its own retime.
  if (
    knownAt !== null &&
    schedules.every((news) => news.namedBy !== 'schedule' && (news.knownAt ?? -Infinity) > knownAt)
  )
    return flight;
  // An archive, such as a BTS file, tells of a flight that was followed live.
  const isNear = ({ facts }: (typeof schedules)[number]) =>
    Math.abs(facts.scheduledDeparture! - item.facts.scheduledDeparture!) <= SAME_FLIGHT_WITHIN;
  const wasFollowed = flight.news.some((news) => news.source === 'feed' || news.knownAt !== null);
  const isInThisFile = flight.news.some(({ importId }) => importId !== null && importId === item.importId);
  const { departureDelayMinutes, arrivalDelayMinutes, actualArrival, cancelled, diverted } = item.facts;
  const isOver =
    (departureDelayMinutes ?? arrivalDelayMinutes ?? actualArrival ?? cancelled ?? diverted) !== undefined;
  return item.isHistory && isOver && wasFollowed && !isInThisFile && schedules.some(isNear)
    ? flight
    : undefined;
}
