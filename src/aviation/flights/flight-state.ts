import { isDeepStrictEqual } from 'node:util';
import { DELAY_CAUSES, type FlightName, type FlightRecord } from '../flight.js';
import { type Instant, MINUTE, type Period } from '../instant.js';
import { ALWAYS, type KnownFrom, KnownNews, ON_RECEIPT } from './known-news.js';
import { type FlightFacts, type FlightNews, itemOfRecord, saysTheSame } from './news.js';

/** History names the aircraft that flew, which is rarely certain earlier than this before the departure. */
export const TAIL_KNOWN_BEFORE = 180 * MINUTE;

/** A flight as it was known during a period. */
export interface FlightVersion extends Period {
  flight: FlightRecord;
}

/** The state that follows from a flight's news as of a time. Undefined until a scheduled departure is known. */
export function stateAt(
  name: FlightName,
  news: readonly FlightNews[],
  asOf = Infinity,
): FlightRecord | undefined {
  return stateFrom(name, news, new KnownNews(news, asOf));
}

/** Each state that the flight has had, oldest first. The last one lasts for ever. */
export function versionsOf(name: FlightName, news: readonly FlightNews[]): FlightVersion[] {
  const versions: FlightVersion[] = [];
  const telling = withoutRepeats(news);
  for (let from = -Infinity; from < Infinity;) {
    const known = new KnownNews(telling, from);
    const flight = stateFrom(name, telling, known);
    const last = versions.at(-1);
    if (last && isDeepStrictEqual(last.flight, flight)) last.to = known.nextChangeAt;
    else if (flight) versions.push({ from, to: known.nextChangeAt, flight });
    from = known.nextChangeAt;
  }
  return versions;
}

/** A row that has no news, as it was known at `asOf` by the rules for history. `readAt` is when the row was read. */
export function historyAt(flight: FlightRecord, asOf: Instant, readAt: Instant): FlightRecord {
  const item = itemOfRecord(flight, '');
  return stateAt(flight, [{ ...item, source: 'unknown', importId: null, receivedAt: readAt }], asOf)!;
}

/** Some feeds send a flight's whole state every minute. An item that only repeats the one before it changes nothing. */
function withoutRepeats(news: readonly FlightNews[]): readonly FlightNews[] {
  if (news.length < 8 || news.some(({ knownAt }) => knownAt === null)) return news;
  const sorted = news.toSorted((a, b) => a.knownAt! - b.knownAt!);
  return sorted.filter((item, at) => {
    const [second, previous, next] = [sorted[at - 2], sorted[at - 1], sorted[at + 1]];
    // Where two items share an instant, which of them counts depends on their values.
    if (!previous || second?.knownAt === previous.knownAt || next?.knownAt === item.knownAt) return true;
    if (previous.source !== item.source) return true;
    if (previous.facts.usualDurationMinutes !== item.facts.usualDurationMinutes) return true;
    return !saysTheSame({ ...previous, knownAt: item.knownAt }, item);
  });
}

function stateFrom(
  name: FlightName,
  news: readonly FlightNews[],
  known: KnownNews,
): FlightRecord | undefined {
  const departure = scheduledDepartureOf(known);
  if (departure === undefined) return undefined;
  const statedMinutes = statedDurationOf(news, known, departure);
  const minutes = statedMinutes ?? usualDurationOf(news, known);
  if (minutes === undefined) return undefined;
  const arrival = departure + minutes * MINUTE;

  const departedAt = ({ facts }: FlightNews) =>
    facts.actualDeparture ?? after(facts.scheduledDeparture ?? departure, facts.departureDelayMinutes);
  const arrivedAt = ({ facts }: FlightNews) => {
    const { scheduledDeparture = departure, arrivalDelayMinutes } = facts;
    // A delay against a schedule that has since been retimed still tells when the flight arrived.
    const due =
      scheduledDeparture === departure ? arrival : after(scheduledDeparture, durationIn(facts) ?? minutes)!;
    return after(due, arrivalDelayMinutes) ?? facts.actualArrival;
  };
  const departed = movementOf(known, departedAt, 'departureDelayMinutes', departure);
  const arrived = movementOf(known, arrivedAt, 'arrivalDelayMinutes', arrival);
  // Two items of one instant may tell the same arrival, as a time and as a delay. Their order must not decide.
  const tellsItAsDelay = (item: FlightNews) =>
    item.facts.arrivalDelayMinutes !== undefined &&
    (item === arrived?.item ||
      (item.knownAt !== null && item.knownAt === arrived?.item.knownAt && arrivedAt(item) === arrived.value));
  const actualArrival = arrived && !news.some(tellsItAsDelay) ? arrived.value : undefined;
  // A delay against an estimated arrival would be a made-up label, so it stays unknown.
  const isArrivalDelayKnown = statedMinutes !== undefined || actualArrival === undefined;

  const fact = <Name extends keyof FlightFacts>(field: Name, knownFrom: KnownFrom<unknown>) =>
    known.latest(({ facts }) => facts[field] as NonNullable<FlightFacts[Name]> | undefined, knownFrom)?.value;
  const atArrival = (_: unknown, item: FlightNews) => arrivedAt(item) ?? arrived?.value ?? arrival;
  const cancellation = known.latest(
    // A flight that has arrived was not cancelled after all.
    (item) => item.facts.cancelled ?? (arrivedAt(item) === undefined ? undefined : false),
    (_, item) => (item.facts.cancelled === undefined ? arrivedAt(item)! : departure),
  );
  // Files write an empty cause as 0, also in a schedule that cannot know the causes yet.
  const tellsCauses = (item: FlightNews) =>
    item.source === 'feed' ||
    arrivedAt(item) !== undefined ||
    DELAY_CAUSES.some((cause) => item.facts[cause]);
  const causeOf = (cause: (typeof DELAY_CAUSES)[number]) =>
    known.latest((item) => (tellsCauses(item) ? item.facts[cause] : undefined), atArrival)?.value ??
    fact(cause, atArrival) ??
    null;

  return {
    carrier: name.carrier,
    flightNumber: name.flightNumber,
    origin: name.origin,
    destination: name.destination,
    scheduledDeparture: departure,
    scheduledArrival: arrival,
    arrivalEstimated: statedMinutes === undefined,
    tailNumber: fact('tailNumber', departure - TAIL_KNOWN_BEFORE) ?? null,
    distanceMiles: fact('distanceMiles', ALWAYS) ?? null,
    estimatedDeparture: fact('estimatedDeparture', ON_RECEIPT),
    estimatedArrival: fact('estimatedArrival', ON_RECEIPT),
    departureDelayMinutes: departed ? minutesFrom(departure, departed.value) : null,
    arrivalDelayMinutes: arrived && isArrivalDelayKnown ? minutesFrom(arrival, arrived.value) : null,
    actualArrival: actualArrival ?? null,
    cancelled: cancellation?.value ?? false,
    diverted: fact('diverted', atArrival) ?? false,
    weatherDelayMinutes: causeOf('weatherDelayMinutes'),
    nasDelayMinutes: causeOf('nasDelayMinutes'),
    carrierDelayMinutes: causeOf('carrierDelayMinutes'),
    securityDelayMinutes: causeOf('securityDelayMinutes'),
    lateAircraftDelayMinutes: causeOf('lateAircraftDelayMinutes'),
  };
}

/** The latest retime, or without one the time under which the flight was first named. */
function scheduledDepartureOf(known: KnownNews): Instant | undefined {
  const retime = known.latest(
    ({ namedBy, facts }) => (namedBy === 'schedule' ? undefined : facts.scheduledDeparture),
    ALWAYS,
  );
  return (retime ?? known.earliest(({ facts }) => facts.scheduledDeparture))?.value;
}

/** The schedule's length is what is carried over, so that a retime of the departure moves the arrival with it. */
function statedDurationOf(
  news: readonly FlightNews[],
  known: KnownNews,
  departure: Instant,
): number | undefined {
  const durationOf = (item: FlightNews) => {
    const { scheduledArrival } = item.facts;
    const stated = durationIn(item.facts);
    if (stated !== undefined || scheduledArrival === undefined) return stated;
    // An arrival that came alone belongs to the departure that was in force then.
    const earlier = item.knownAt === null ? news.slice(0, news.indexOf(item)) : news;
    const departureThen = scheduledDepartureOf(new KnownNews(earlier, item.knownAt ?? Infinity)) ?? departure;
    return scheduledArrival > departureThen ? minutesFrom(departureThen, scheduledArrival) : undefined;
  };
  const isOfFormerSchedule = ({ namedBy, facts }: FlightNews) =>
    namedBy === 'schedule' && facts.scheduledDeparture !== departure;
  const current = known.latest((item) => (isOfFormerSchedule(item) ? undefined : durationOf(item)), ALWAYS);
  return (current ?? known.latest(durationOf, ALWAYS))?.value;
}

/** The stand-in is our own and no news, so it may come from an item that is not known yet. */
function usualDurationOf(news: readonly FlightNews[], known: KnownNews): number | undefined {
  const read = ({ facts }: FlightNews) => facts.usualDurationMinutes;
  return (known.earliest(read) ?? new KnownNews(news, Infinity).earliest(read))?.value;
}

/** When the flight left or arrived. Without a `knownAt`, that is also when it became known. */
function movementOf(
  known: KnownNews,
  timeOf: (item: FlightNews) => Instant | undefined,
  delayField: 'departureDelayMinutes' | 'arrivalDelayMinutes',
  scheduled: Instant,
) {
  const whenItHappened = (time: Instant) => time;
  const latest = known.latest(timeOf, whenItHappened);
  // Some files write 0 for every early flight, which does not contradict a source that says how early.
  const mayBeClipped = (item: FlightNews) =>
    item.source !== 'feed' && item.knownAt === null && item.facts[delayField] === 0;
  if (!latest || !mayBeClipped(latest.item)) return latest;
  const precise = known.latest((item) => (mayBeClipped(item) ? undefined : timeOf(item)), whenItHappened);
  return precise && precise.value < scheduled ? precise : latest;
}

function durationIn({ scheduledDeparture, scheduledArrival, scheduledDurationMinutes }: FlightFacts) {
  if (scheduledDeparture === undefined || scheduledArrival === undefined) return scheduledDurationMinutes;
  return minutesFrom(scheduledDeparture, scheduledArrival);
}

const minutesFrom = (start: Instant, end: Instant) => Math.round((end - start) / MINUTE) || 0;
const after = (start: Instant, minutes: number | undefined) =>
  minutes === undefined ? undefined : start + minutes * MINUTE;
